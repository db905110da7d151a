#include "nodes.hpp"

#include <algorithm>

namespace ftree {

namespace {

// One bit of an edge is its complement mark and one tells a result from a pending task.
constexpr std::size_t kMostSlots = std::size_t{1} << 30;
constexpr std::size_t kFirstCollection = std::size_t{1} << 21;

Edge renumber(const Array<std::uint32_t>& index, Edge edge) {
  return index[edge >> 1] * 2 + (edge & 1);
}

}  // namespace

NodeTable::NodeTable(const BudgetPtr& budget)
    : budget_(budget),
      nodes_(1, Node{kBottom, kFalse, kFalse}, budget),
      slots_(32, Slot{}, budget),
      mask_(31),
      collect_at_(kFirstCollection) {}

void NodeTable::place(Slot slot) {
  std::size_t at = slot.hash & mask_;
  while (slots_[at].index) at = (at + 1) & mask_;
  slots_[at] = slot;
}

void NodeTable::grow() {
  if (slots_.size() >= kMostSlots) throw OutOfMemory("table-nodes");
  Array<Slot> old(slots_.size() * 2, Slot{}, budget_);
  old.swap(slots_);
  mask_ = slots_.size() - 1;
  for (std::size_t i = 0; i < old.size(); ++i) {
    budget_->check_at(i);
    if (old[i].index) place(old[i]);
  }
}

template <class Roots>
Array<std::uint32_t> NodeTable::mark(const Roots& roots) const {
  Array<std::uint32_t> live(nodes_.size(), 0, budget_);
  for (Edge root : roots) {
    if (root != kNoEdge) live[root >> 1] = 1;
  }
  for (std::size_t i = nodes_.size(); i-- > 1;) {
    budget_->check_at(i);
    if (live[i]) live[nodes_[i].low >> 1] = live[nodes_[i].high >> 1] = 1;
  }
  live[0] = 0;
  return live;
}

void NodeTable::collect(Array<Edge>& roots) {
  Array<std::uint32_t> index = mark(roots);
  std::uint32_t kept = 1;
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    budget_->check_at(i);
    if (!index[i]) continue;
    const Node node = nodes_[i];
    nodes_[kept] = {node.level, renumber(index, node.low), renumber(index, node.high)};
    index[i] = kept++;
  }
  nodes_.resize(kept);
  for (Edge& root : roots) {
    if (root != kNoEdge) root = renumber(index, root);
  }
  std::fill(slots_.begin(), slots_.end(), Slot{});
  for (std::uint32_t i = 1; i < kept; ++i) {
    budget_->check_at(i);
    if (i + 16 < kept) prefetch_slot(nodes_[i + 16].level, nodes_[i + 16].low, nodes_[i + 16].high);
    place({mix(nodes_[i].low, nodes_[i].high, nodes_[i].level), i});
  }
  collect_at_ = std::max(collect_at_, std::size_t{kept} * 5 / 2);
}

Array<Node> NodeTable::extract(std::vector<Edge>& roots) const {
  Array<std::uint32_t> index = mark(roots);
  std::vector<std::uint32_t> next;
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    if (!index[i]) continue;
    if (nodes_[i].level >= next.size()) next.resize(nodes_[i].level + 1);
    ++next[nodes_[i].level];
  }
  std::uint32_t total = 1;
  for (std::size_t level = next.size(); level-- > 0;) {
    const std::uint32_t count = next[level];
    next[level] = total;
    total += count;
  }
  Array<Node> flat(total, nodes_[0], budget_);
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    budget_->check_at(i);
    if (!index[i]) continue;
    const Node& node = nodes_[i];
    index[i] = next[node.level]++;
    flat[index[i]] = {node.level, renumber(index, node.low), renumber(index, node.high)};
  }
  for (Edge& root : roots) root = renumber(index, root);
  return flat;
}

void OperationCache::grow(std::size_t count) {
  Array<Entry> old(power_of_two_above(count), Entry{}, entries_.get_allocator());
  old.swap(entries_);
  mask_ = entries_.size() - 1;
  for (const Entry& entry : old) {
    if (entry.f) store(entry.f, entry.g, entry.result);
  }
}

}  // namespace ftree
