// The probability of a root given each variable, for all variables in two passes.
#include <algorithm>
#include <array>
#include <cmath>

#include "probability.hpp"

namespace ftree {

namespace {

// A difference that is this much smaller than its terms has about ten correct digits left.
constexpr double kClose = 1e-6;

// The probabilities that a module ends true and false.
struct Outcome {
  double yes = 0, no = 0;

  void add(const Outcome& other) {
    yes += other.yes;
    no += other.no;
  }
};

// Adds to ranges of levels in constant time and without subtracting, so that a total that should
// be zero is exactly zero. A range is split at the highest bit in which its ends differ.
class RangeTotals {
 public:
  RangeTotals(std::size_t size, const BudgetPtr& budget) : size_(size), cells_(budget) {
    while ((std::size_t{1} << (tiers_ - 1)) < size) ++tiers_;
    cells_.resize(tiers_ * size);
  }

  void add(std::size_t first, std::size_t last, const Outcome& amount) {
    std::size_t tier = 0;
    for (std::size_t bits = first ^ last; bits; bits >>= 1) ++tier;
    cells_[tier * size_ + first].add(amount);
    if (tier) cells_[tier * size_ + last].add(amount);
  }

  std::vector<Outcome> totals() const {
    std::vector<Outcome> result(cells_.begin(),
                                cells_.begin() + static_cast<std::ptrdiff_t>(size_));
    for (std::size_t tier = 1; tier < tiers_; ++tier) {
      const std::size_t half = std::size_t{1} << (tier - 1);
      for (std::size_t middle = half; middle < size_; middle += 2 * half) {
        Outcome left, right;
        for (std::size_t i = middle - half; i < middle; ++i) {
          left.add(cells_[tier * size_ + i]);
          result[i].add(left);
        }
        for (std::size_t i = std::min(middle + half, size_); i-- > middle;) {
          right.add(cells_[tier * size_ + i]);
          result[i].add(right);
        }
      }
    }
    return result;
  }

 private:
  std::size_t size_;
  std::size_t tiers_ = 1;
  Array<Outcome> cells_;
};

// P(root | an item is true), P(root | it is false), and their difference.
struct Influence {
  double given_true, given_false, difference;
};

class ConditionalProbabilities {
 public:
  ConditionalProbabilities(const Diagram& diagram, const double* q, const double* p)
      : diagram_(diagram),
        budget_(diagram.budget()),
        value_(diagram.size() * 2, 0.0, budget_),
        pairs_(budget_),
        differences_(1, 0.0, budget_) {
    value_[kTrue] = 1;
    for (std::size_t i = 0; i < diagram.variables(); ++i) {
      value_[i * 2 + 2] = q[i];
      value_[i * 2 + 3] = p[i];
    }
    for (const Diagram::Module& module : diagram.modules()) {
      for (Edge edge = module.begin * 2; edge < module.end * 2; ++edge) {
        const Edge item = module.items[diagram[edge].level];
        value_[edge] = value_[item] * value_[diagram.high(edge)] +
                       value_[item ^ 1] * value_[diagram.low(edge)];
      }
    }
  }

  double probability(Edge edge) const { return value_[edge]; }

  // Given the influence of a module's root, returns that of each of its items.
  std::vector<Influence> descend(const Diagram::Module& module, Edge root, const Influence& outer) {
    const std::size_t levels = module.items.size();
    const Edge base = module.begin * 2;
    Array<double> reach(module.end * 2 - base, 0.0, budget_);
    RangeTotals skipped(levels, budget_);
    std::vector<std::array<Outcome, 2>> given(levels);
    std::vector<double> difference(levels), scale(levels);
    const auto arrive = [&](std::size_t from, Edge edge, double mass) {
      const std::size_t to = std::min<std::size_t>(diagram_[edge].level, levels);
      if (to > from) skipped.add(from, to - 1, {mass * value_[edge], mass * value_[edge ^ 1]});
      if (edge > kTrue) reach[edge - base] += mass;
    };
    arrive(0, root, 1.0);
    for (Edge edge = module.end * 2; edge-- > base;) {
      budget_->check_at(edge);
      const double mass = reach[edge - base];
      if (mass == 0) continue;
      const Level level = diagram_[edge].level;
      const Edge item = module.items[level], low = diagram_.low(edge), high = diagram_.high(edge);
      given[level][0].add({mass * value_[low], mass * value_[low ^ 1]});
      given[level][1].add({mass * value_[high], mass * value_[high ^ 1]});
      const auto [gap, size] = subtract(high, low);
      difference[level] += mass * gap;
      scale[level] += mass * size;
      arrive(level + 1, low, mass * value_[item ^ 1]);
      arrive(level + 1, high, mass * value_[item]);
    }
    std::vector<bool> cancels(levels);
    for (std::size_t level = 0; level < levels; ++level) {
      cancels[level] = std::abs(difference[level]) < kClose * scale[level];
      if (cancels[level]) difference[level] = 0;
    }
    for (Edge edge = base; edge < module.end * 2; ++edge) {
      const Level level = diagram_[edge].level;
      if (!cancels[level] || reach[edge - base] == 0) continue;
      difference[level] +=
          reach[edge - base] * careful_difference(module, diagram_.high(edge), diagram_.low(edge));
    }
    const std::vector<Outcome> passing = skipped.totals();
    std::vector<Influence> result(levels);
    for (std::size_t level = 0; level < levels; ++level) {
      const auto through = [&](Outcome outcome) {
        outcome.add(passing[level]);
        return outer.given_true * outcome.yes + outer.given_false * outcome.no;
      };
      result[level] = {through(given[level][1]), through(given[level][0]),
                       outer.difference * difference[level]};
    }
    return result;
  }

 private:
  // P(f) - P(g) from whichever side has the smaller terms, and the size of those terms.
  std::pair<double, double> subtract(Edge f, Edge g) const {
    if (value_[f] + value_[g] <= 1) return {value_[f] - value_[g], value_[f] + value_[g]};
    return {value_[g ^ 1] - value_[f ^ 1], value_[f ^ 1] + value_[g ^ 1]};
  }

  // P(f) - P(g) where the two nearly cancel. It follows both down together, drops the paths on
  // which they meet, and subtracts only where the two probabilities differ enough.
  double careful_difference(const Diagram::Module& module, Edge f, Edge g) {
    std::vector<std::pair<Edge, Edge>> stack;
    const auto look_up = [&](Edge a, Edge b) {
      if (a == b) return 0.0;
      const auto [gap, size] = subtract(a, b);
      if (std::abs(gap) >= kClose * size) return gap;
      const std::size_t index = pairs_.intern(0, a, b) >> 1;
      if (index == differences_.size()) differences_.push_back(std::nan(""));
      if (std::isnan(differences_[index])) stack.push_back({a, b});
      return differences_[index];
    };
    look_up(f, g);
    while (!stack.empty()) {
      budget_->check_at(++steps_);
      const auto [a, b] = stack.back();
      const std::size_t depth = stack.size();
      const Level level = std::min(diagram_[a].level, diagram_[b].level);
      double total = 0;
      for (bool side : {false, true}) {
        const double weight = value_[module.items[level] ^ !side];
        if (weight == 0) continue;
        total +=
            weight * look_up(diagram_.cofactor(a, level, side), diagram_.cofactor(b, level, side));
      }
      if (stack.size() > depth) continue;
      differences_[pairs_.intern(0, a, b) >> 1] = total;
      stack.pop_back();
    }
    return look_up(f, g);
  }

  const Diagram& diagram_;
  BudgetPtr budget_;
  Array<double> value_;
  NodeTable pairs_;
  Array<double> differences_;
  std::size_t steps_ = 0;
};

}  // namespace

void condition(const Diagram& diagram, Edge root, const double* q, const double* p, double* out) {
  for (std::size_t i = 0; i < diagram.variables(); ++i) {
    if (!(q[i] >= 0 && q[i] <= 1 && p[i] >= 0 && p[i] <= 1)) {
      throw std::invalid_argument("a probability is outside [0, 1]");
    }
  }
  const Array<std::uint8_t> reached = diagram.reached_from({root});
  ConditionalProbabilities conditionals(diagram, q, p);
  const auto write = [&](std::size_t variable, const Influence& influence) {
    out[variable * 3] = std::min(influence.given_true, 1.0);
    out[variable * 3 + 1] = std::min(influence.given_false, 1.0);
    out[variable * 3 + 2] = influence.difference;
  };
  const double whole = conditionals.probability(root);
  for (std::size_t i = 0; i < diagram.variables(); ++i) write(i, {whole, whole, 0});
  std::vector<std::pair<Edge, Influence>> stack;
  if (root > kTrue) stack.push_back({root, {1, 0, 1}});
  while (!stack.empty()) {
    const auto [edge, outer] = stack.back();
    stack.pop_back();
    const Diagram::Module& module = diagram.module_of(edge);
    const std::vector<Influence> inner = conditionals.descend(module, edge, outer);
    for (std::size_t level = 0; level < inner.size(); ++level) {
      const Edge item = module.items[level];
      if (item == kFalse || !reached[item >> 1]) continue;
      if (diagram.is_variable(item)) {
        write((item >> 1) - 1, inner[level]);
      } else {
        stack.push_back({item, inner[level]});
      }
    }
  }
}

}  // namespace ftree
