#include "diagram.hpp"

#include <algorithm>

namespace ftree {

Diagram::Diagram(std::uint32_t variables, const BudgetPtr& budget)
    : variables_(variables),
      budget_(budget),
      nodes_(std::size_t{variables} + 1, Node{kBottom, kFalse, kFalse}, budget) {}

std::vector<Edge> Diagram::append(const Builder& builder) {
  for (Edge item : builder.items()) {
    if ((item >> 1) >= nodes_.size()) throw std::invalid_argument("an input is not in the diagram");
  }
  std::vector<Edge> roots;
  const Array<Node> flat = builder.extract(roots);
  if (nodes_.size() + flat.size() >= (std::size_t{1} << 30)) {
    throw OutOfMemory("diagram-nodes");
  }
  const auto begin = static_cast<std::uint32_t>(nodes_.size());
  const auto shift = [&](Edge edge) { return edge <= kTrue ? edge : edge + (begin - 1) * 2; };
  if (flat.size() > nodes_.size()) nodes_.reserve(nodes_.size() + flat.size() + 4096);
  for (std::size_t i = 1; i < flat.size(); ++i) {
    nodes_.push_back({flat[i].level, shift(flat[i].low), shift(flat[i].high)});
  }
  const auto end = static_cast<std::uint32_t>(nodes_.size());
  if (end > begin) modules_.push_back({begin, end, builder.items(), builder.monotone()});
  for (Edge& root : roots) root = shift(root);
  return roots;
}

const Diagram::Module& Diagram::module_of(Edge edge) const {
  return *std::partition_point(modules_.begin(), modules_.end(),
                               [&](const Module& module) { return module.end <= (edge >> 1); });
}

void Diagram::require_root(Edge edge) const {
  if ((edge >> 1) >= nodes_.size() || is_variable(edge)) {
    throw std::invalid_argument("not a root of this diagram");
  }
}

Array<std::uint8_t> Diagram::reached_from(const std::vector<Edge>& roots) const {
  Array<std::uint8_t> reached(nodes_.size(), 0, budget_);
  for (Edge root : roots) {
    require_root(root);
    reached[root >> 1] = 1;
  }
  for (auto module = modules_.rbegin(); module != modules_.rend(); ++module) {
    for (std::size_t i = module->end; i-- > module->begin;) {
      if (!reached[i]) continue;
      const Node& node = nodes_[i];
      reached[node.low >> 1] = reached[node.high >> 1] = 1;
      reached[module->items[node.level] >> 1] = 1;
    }
  }
  return reached;
}

bool Diagram::monotone_in_items(Edge root) const {
  if (root <= kTrue) return true;
  const Module& module = module_of(root);
  if (module.known_monotone) return true;
  // Monotone means that every node's low child implies its high child. One counterexample ends
  // the search, so a pair may be recorded as proven as soon as it is opened.
  Array<std::uint8_t> reached(module.end - module.begin, 0, budget_);
  reached[(root >> 1) - module.begin] = 1;
  NodeTable opened(budget_);
  Array<std::pair<Edge, Edge>> pairs(budget_);
  for (std::size_t i = (root >> 1) + 1; i-- > module.begin;) {
    if (!reached[i - module.begin]) continue;
    for (Edge child : {nodes_[i].low, nodes_[i].high}) {
      if (child <= kTrue) continue;
      if (child & 1) return false;  // True with every item false, and yet not constant.
      reached[(child >> 1) - module.begin] = 1;
    }
    pairs.push_back({nodes_[i].low, nodes_[i].high});
  }
  while (!pairs.empty()) {
    const auto [f, g] = pairs.back();
    pairs.pop_back();
    if (f == kFalse || g == kTrue || f == g) continue;
    if (f == kTrue || g == kFalse) return false;
    const std::size_t before = opened.size();
    opened.intern(0, f, g);
    if (opened.size() == before) continue;
    budget_->check_at(before);
    const Level level = std::min((*this)[f].level, (*this)[g].level);
    for (bool value : {false, true}) {
      pairs.push_back({cofactor(f, level, value), cofactor(g, level, value)});
    }
  }
  return true;
}

bool Diagram::coherent(Edge root) const {
  const Array<std::uint8_t> reached = reached_from({root});
  if (root <= kTrue) return true;
  if ((root & 1) || !monotone_in_items(root)) return false;
  // Every item is false when nothing has failed, so the whole is monotone only if each part is.
  for (const Module& module : modules_) {
    for (Edge item : module.items) {
      if (reached[item >> 1] && !is_variable(item) && !monotone_in_items(item)) return false;
    }
  }
  return true;
}

}  // namespace ftree
