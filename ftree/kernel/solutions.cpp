#include "solutions.hpp"

#include <algorithm>
#include <map>

#include "zdd.hpp"

namespace ftree {

namespace {

// The sets of one module. A node's level is the diagram's edge that must be true: that of a
// variable or of another module.
struct ModuleSets {
  Array<Node> nodes;
  Edge root;
};

template <class ItemOfLevel>
ModuleSets extract_sets(const Zdd& zdd, Edge root, ItemOfLevel item_of_level) {
  std::vector<Edge> roots{root};
  Array<Node> nodes = zdd.table().extract(roots);
  for (std::size_t i = 1; i < nodes.size(); ++i) nodes[i].level = item_of_level(nodes[i].level);
  return {std::move(nodes), roots[0]};
}

// Joins the sets of the top with those of the modules that it needs, which `solve` gives.
template <class Solve>
Family assemble(const Diagram& diagram, ModuleSets top, Solve solve) {
  const std::uint32_t elements = diagram.variables() * 2;
  std::map<Edge, ModuleSets> sets_of_module;
  std::vector<const ModuleSets*> unread{
      &sets_of_module.emplace(kNoEdge, std::move(top)).first->second};
  while (!unread.empty()) {
    const ModuleSets& module_sets = *unread.back();
    unread.pop_back();
    for (std::size_t i = 1; i < module_sets.nodes.size(); ++i) {
      const Edge item = module_sets.nodes[i].level;
      if (item == module_sets.nodes[i - 1].level || diagram.is_variable(item) ||
          sets_of_module.count(item))
        continue;
      unread.push_back(&sets_of_module.emplace(item, solve(item)).first->second);
    }
  }
  // In the order of their edges, modules come before those that use them.
  Array<Node> nodes(1, Node{kBottom, kFalse, kFalse}, diagram.budget());
  for (auto& entry : sets_of_module) {
    ModuleSets& module_sets = entry.second;
    const auto offset = static_cast<Edge>((nodes.size() - 1) * 2);
    const auto shift = [&](Edge edge) { return edge <= kTrue ? edge : edge + offset; };
    for (std::size_t i = 1; i < module_sets.nodes.size(); ++i) {
      const Node& node = module_sets.nodes[i];
      const Level item = diagram.is_variable(node.level)
                             ? node.level - 2
                             : elements + sets_of_module.at(node.level).root;
      nodes.push_back({item, shift(node.low), shift(node.high)});
    }
    module_sets.root = shift(module_sets.root);
  }
  return Family(elements, std::move(nodes), sets_of_module.at(kNoEdge).root, diagram.budget());
}

ModuleSets constant_sets(const Diagram& diagram, Edge value) {
  return {Array<Node>(1, Node{kBottom, kFalse, kFalse}, diagram.budget()), value};
}

// Rauzy's minimal solutions, one module at a time.
class MinimalSolver {
 public:
  MinimalSolver(const Diagram& diagram, bool background)
      : diagram_(diagram),
        background_(background),
        background_value_(diagram.size(), 0, diagram.budget()) {
    if (!background) return;
    std::fill_n(background_value_.begin() + 1, diagram.variables(), 1);
    for (const Diagram::Module& module : diagram.modules()) {
      for (Edge edge = module.begin * 2; edge < module.end * 2; edge += 2) {
        background_value_[edge >> 1] = is_true_on_background(branch(module, edge, false));
      }
    }
  }

  // The minimal sets of `root`, without those of `other`.
  ModuleSets solve(Edge root, Edge other = kFalse) const {
    if (root <= kTrue) {
      return constant_sets(diagram_,
                           root == kTrue && !is_true_on_background(other) ? kTrue : kFalse);
    }
    const Diagram::Module& module = diagram_.module_of(root);
    if (other > kTrue && &diagram_.module_of(other) != &module) {
      throw std::invalid_argument("the roots are in different modules");
    }
    const Edge base = module.begin * 2, end = module.end * 2;
    const auto open = [&](Edge edge) { return edge > kTrue && !is_true_on_background(edge); };
    // Counts each edge's readers, so that its sets can be dropped after the last.
    Array<std::uint32_t> readers(end - base, 0, diagram_.budget());
    const auto need = [&](Edge edge) {
      if (open(edge)) ++readers[edge - base];
    };
    need(root);
    need(other);
    for (Edge edge = end; edge-- > base;) {
      if (!readers[edge - base]) continue;
      need(diagram_.low(edge));
      need(diagram_.high(edge));
    }
    Zdd zdd(diagram_.budget());
    Array<Edge> sets(end - base, kNoEdge, diagram_.budget());
    const auto take = [&](Edge edge) {
      if (!open(edge)) return is_true_on_background(edge) ? kTrue : kFalse;
      const Edge result = sets[edge - base];
      if (--readers[edge - base] == 0) sets[edge - base] = kNoEdge;
      return result;
    };
    // In a monotone function, if a solution with the item contains one without it, they are equal.
    const bool monotone = is_monotone(module, root) && is_monotone(module, other);
    for (Edge edge = base; edge < end; ++edge) {
      if (!readers[edge - base]) continue;
      diagram_.budget()->check_at(edge | 1);
      if (zdd.table().crowded()) zdd.collect(sets);
      const Edge without = take(branch(module, edge, false));
      Edge with = take(branch(module, edge, true));
      with = monotone ? zdd.subtract(with, without) : zdd.without_supersets(with, without);
      sets[edge - base] = zdd.node(diagram_[edge].level, without, with);
    }
    const Edge kept = take(root);
    return extract_sets(zdd, zdd.subtract(kept, take(other)), [&](Level level) {
      return module.items[level] ^ background_value_[module.items[level] >> 1];
    });
  }

 private:
  bool is_true_on_background(Edge edge) const { return background_value_[edge >> 1] ^ (edge & 1); }

  // The child for the case that the node's item has changed from its background value, or has not.
  Edge branch(const Diagram::Module& module, Edge edge, bool changed) const {
    const bool value = is_true_on_background(module.items[diagram_[edge].level]) != changed;
    return value ? diagram_.high(edge) : diagram_.low(edge);
  }

  bool is_monotone(const Diagram::Module& module, Edge root) const {
    const auto follows = [&](Edge item) {
      return !item || is_true_on_background(item) == background_;
    };
    return std::all_of(module.items.begin(), module.items.end(), follows) &&
           diagram_.monotone_in_items(root);
  }

  const Diagram& diagram_;
  bool background_;
  Array<std::uint8_t> background_value_;
};

// The primes of f are those of f0 & f1, and those of f0 or f1 alone with the literal added.
ModuleSets primes_of_module(const Diagram& diagram, Edge root) {
  if (root <= kTrue) return constant_sets(diagram, root);
  const BudgetPtr& budget = diagram.budget();
  const Diagram::Module& module = diagram.module_of(root);
  const auto levels = static_cast<Level>(module.items.size());
  Bdd bdd(levels, budget);
  Array<Edge> copies(budget);
  const auto copy = [&](Edge edge) {
    return edge <= kTrue ? edge : copies[(edge >> 1) - module.begin] ^ (edge & 1);
  };
  for (Edge edge = module.begin * 2; edge < module.end * 2; edge += 2) {
    copies.push_back(
        bdd.node(diagram[edge].level, copy(diagram.low(edge)), copy(diagram.high(edge))));
  }
  struct Split {
    Edge f, low, high, both;
  };
  std::vector<Array<Split>> by_level(levels, Array<Split>(budget));
  Array<Edge> primes(budget);
  const auto open = [&](Edge f) {
    if (f >= primes.size()) primes.resize(bdd.table().size() * 2, kNoEdge);
    if (f <= kTrue || primes[f] != kNoEdge) return;
    primes[f] = kFalse;
    const Node& node = bdd.table()[f];
    by_level[node.level].push_back({f, node.low ^ (f & 1), node.high ^ (f & 1), kNoEdge});
  };
  open(copy(root));
  for (Array<Split>& splits : by_level) {
    for (Split& split : splits) {
      split.both = bdd.conjoin(split.low, split.high);
      for (Edge child : {split.low, split.high, split.both}) open(child);
    }
  }
  primes[kFalse] = kFalse;
  primes[kTrue] = kTrue;
  Zdd zdd(budget);
  for (Level level = levels; level-- > 0;) {
    for (const Split& split : by_level[level]) {
      const Edge both = primes[split.both];
      const Edge rest = zdd.node(level * 2 + 1, both, zdd.subtract(primes[split.low], both));
      primes[split.f] = zdd.node(level * 2, rest, zdd.subtract(primes[split.high], both));
    }
  }
  return extract_sets(zdd, primes[copy(root)],
                      [&](Level level) { return module.items[level >> 1] ^ (level & 1); });
}

Family solve_minimal(const Diagram& diagram, Edge root, Edge other, bool background) {
  diagram.require_root(root);
  diagram.require_root(other);
  const MinimalSolver solver(diagram, background);
  return assemble(diagram, solver.solve(root, other),
                  [&](Edge item) { return solver.solve(item); });
}

}  // namespace

Family minimal_sets(const Diagram& diagram, Edge root, bool background) {
  return solve_minimal(diagram, root, kFalse, background);
}

Family cut_set_difference(const Diagram& diagram, Edge root, Edge other) {
  return solve_minimal(diagram, root, other, false);
}

Family prime_implicants(const Diagram& diagram, Edge root) {
  diagram.require_root(root);
  const auto solve = [&](Edge edge) { return primes_of_module(diagram, edge); };
  return assemble(diagram, solve(root), solve);
}

}  // namespace ftree
