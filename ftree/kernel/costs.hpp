// Additive costs of sets. With them, one algorithm limits sets by probability or by order.
#pragma once

#include <algorithm>
#include <cmath>

#include "family.hpp"

namespace ftree {

// Integers, so that sums do not depend on their order and equal sets of values tie exactly.
using Cost = std::int64_t;
constexpr Cost kInfiniteCost = Cost{1} << 61;

// Minus the logarithm of each element's probability, on the finest scale that cannot overflow.
struct ProbabilityCosts {
  ProbabilityCosts(const double* probabilities, std::size_t count) {
    double total = kBitsOfZero;
    for (std::size_t i = 0; i < count; ++i) total += bits(probabilities[i]);
    scale = std::min(0x1p44, 0x1p59 / total);
    for (std::size_t i = 0; i < count; ++i) {
      // The added 1 puts the shorter of two equally probable sets first.
      of_element.push_back(static_cast<Cost>(bits(probabilities[i]) * scale) + 1);
    }
  }

  // The highest cost that reaches `cutoff`. After rounding, a doubtful set is kept.
  Cost limit(double cutoff) const {
    if (cutoff <= 0) return kInfiniteCost;
    const double slack = static_cast<double>(of_element.size()) + 64;
    return static_cast<Cost>(bits(cutoff) * scale + slack);
  }

  std::vector<Cost> of_element;
  double scale;

 private:
  // More than the bits of any positive double.
  static constexpr double kBitsOfZero = 1100;

  static double bits(double probability) {
    if (!(probability >= 0 && probability <= 1)) {
      throw std::invalid_argument("a probability is outside [0, 1]");
    }
    return probability > 0 ? -std::log2(probability) : kBitsOfZero;
  }
};

struct CostRange {
  Cost least, most;

  CostRange operator+(const CostRange& other) const {
    return {least + other.least, most + other.most};
  }
};

// The lowest and highest cost of a set under each node of a family. Nodes are added in order.
class CostRanges {
 public:
  CostRanges(std::vector<Cost> costs, const BudgetPtr& budget)
      : costs_(std::move(costs)), ranges_({{kInfiniteCost, -kInfiniteCost}, {0, 0}}, budget) {}

  CostRanges(std::vector<Cost> costs, const Family& family)
      : CostRanges(std::move(costs), family.budget()) {
    for (Edge edge = 2; edge < family.size() * 2; edge += 2) add(family[edge]);
  }

  const CostRange& operator[](Edge edge) const { return ranges_[place(edge)]; }

  CostRange of_item(const Node& node) const {
    if (node.level < costs_.size()) return {costs_[node.level], costs_[node.level]};
    return (*this)[node.level - static_cast<Edge>(costs_.size())];
  }

  void add(const Node& node) {
    const CostRange with = of_item(node) + (*this)[node.high], without = (*this)[node.low];
    ranges_.push_back({std::min(with.least, without.least), std::max(with.most, without.most)});
  }

 private:
  std::vector<Cost> costs_;
  Array<CostRange> ranges_;
};

// The sets of `family` that cost at most `limit`.
Family truncate(const Family& family, const std::vector<Cost>& costs, Cost limit);

}  // namespace ftree
