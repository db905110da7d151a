// A family of minimal sets, such as cut sets, held without listing them.
#pragma once

#include "nodes.hpp"

namespace ftree {

// Twice a variable's number, plus one for "does not occur".
using Element = std::uint32_t;

// Where an edge's entry is in a table of per-node results. Each terminal edge gets one.
inline std::size_t place(Edge edge) { return edge <= kTrue ? edge : (edge >> 1) + 1; }

// A ZDD whose modules are not expanded. A node stands for (item x high) + low. Its `level` holds
// the item: a value below `elements` is an element, and any other value is `elements` plus the edge
// of a family over other variables. Such a node is called folded. No set contains another, so no
// low edge is kTrue.
class Family {
 public:
  Family(std::uint32_t elements, Array<Node> nodes, Edge root, const BudgetPtr& budget);

  std::uint32_t elements() const { return elements_; }
  Edge root() const { return root_; }
  std::size_t size() const { return nodes_.size(); }
  const Node& operator[](Edge edge) const { return nodes_[edge >> 1]; }
  const BudgetPtr& budget() const { return budget_; }

  bool folded(const Node& node) const { return node.level >= elements_; }
  Edge inner(const Node& node) const { return node.level - elements_; }

  // For each size of set that occurs, the number of such sets in 32-bit digits, lowest first.
  std::vector<std::pair<std::uint32_t, std::vector<std::uint32_t>>> count_by_order() const;

  // The elements that are in at least one set.
  std::vector<Element> support() const;

  // The sum, over the sets, of the product of their elements' weights.
  double total(const double* weights) const;
  // For each element, the same sum over the sets that contain it.
  void total_by_element(const double* weights, double* out) const;
  // The same sum over the sets that contain any element of `group`.
  double total_touching(const double* weights, const std::vector<Element>& group) const;

 private:
  Array<double> totals(const double* weights) const;

  std::uint32_t elements_;
  BudgetPtr budget_;
  Array<Node> nodes_;
  Edge root_;
};

}  // namespace ftree
