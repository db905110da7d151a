// The node store and the operation cache that BDDs and ZDDs share.
#pragma once

#include "budget.hpp"

namespace ftree {

// A node's index times two, plus one if complemented. Node 0 is the only terminal, so edge 0 is
// false (the empty family, in a ZDD) and edge 1 is true (the family of the empty set).
using Edge = std::uint32_t;
using Level = std::uint32_t;

constexpr Edge kFalse = 0;
constexpr Edge kTrue = 1;
constexpr Edge kNoEdge = 0xffffffffu;
constexpr Level kBottom = 0xffffffffu;

struct Node {
  Level level;
  Edge low;
  Edge high;
};

inline std::uint32_t mix(std::uint32_t a, std::uint32_t b, std::uint32_t c = 0) {
  std::uint64_t key = ((std::uint64_t{a} << 32) | b) + c * 0xd6e8feb86659fd93ull;
  key *= 0x9e3779b97f4a7c15ull;
  key ^= key >> 32;
  return static_cast<std::uint32_t>((key * 0xbf58476d1ce4e5b9ull) >> 32);
}

inline std::size_t power_of_two_above(std::size_t count) {
  std::size_t size = 16;
  while (size <= count) size *= 2;
  return size;
}

// Holds each distinct node once. A node always comes after its children, so every pass over a
// diagram is a plain loop, whatever its depth.
class NodeTable {
 public:
  explicit NodeTable(const BudgetPtr& budget);

  const Node& operator[](Edge edge) const { return nodes_[edge >> 1]; }
  std::size_t size() const { return nodes_.size(); }

  Edge intern(Level level, Edge low, Edge high) {
    const std::uint32_t hash = mix(low, high, level);
    std::size_t at = hash & mask_;
    for (; slots_[at].index; at = (at + 1) & mask_) {
      if (slots_[at].hash != hash) continue;
      const Node& node = nodes_[slots_[at].index];
      if (node.low == low && node.high == high && node.level == level) return slots_[at].index * 2;
    }
    const auto index = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back({level, low, high});
    slots_[at] = {hash, index};
    if (nodes_.size() * 8 > slots_.size() * 5) grow();
    return index * 2;
  }

  void prefetch_slot(Level level, Edge low, Edge high) const {
    prefetch(&slots_[mix(low, high, level) & mask_]);
  }

  // Whether enough nodes have been made since the last collection to justify another.
  bool crowded() const { return nodes_.size() > collect_at_; }

  // Drops the nodes that `roots` do not reach and renumbers the rest, `roots` among them.
  // Entries equal to kNoEdge are ignored.
  void collect(Array<Edge>& roots);

  // The nodes that `roots` reach, deepest level first, after the terminal. Renumbers `roots`.
  Array<Node> extract(std::vector<Edge>& roots) const;

 private:
  struct Slot {
    std::uint32_t hash;
    std::uint32_t index;
  };

  void grow();
  void place(Slot slot);
  template <class Roots>
  Array<std::uint32_t> mark(const Roots& roots) const;

  BudgetPtr budget_;
  Array<Node> nodes_;
  Array<Slot> slots_;
  std::size_t mask_;
  std::size_t collect_at_;
};

// Remembers results of a binary operation, and forgets one whenever two collide.
class OperationCache {
 public:
  explicit OperationCache(const BudgetPtr& budget) : entries_(16, Entry{}, budget) {}

  // The first operand is never edge 0, which marks an empty entry.
  Edge find(Edge f, Edge g) const {
    const Entry& entry = entries_[mix(f, g) & mask_];
    return entry.f == f && entry.g == g ? entry.result : kNoEdge;
  }

  void store(Edge f, Edge g, Edge result) { entries_[mix(f, g) & mask_] = {f, g, result}; }
  void prefetch_entry(Edge f, Edge g) const { prefetch(&entries_[mix(f, g) & mask_]); }
  void clear() { entries_.assign(entries_.size(), Entry{}); }

  void fit(std::size_t count) {
    if (count > entries_.size()) grow(count);
  }

 private:
  struct Entry {
    Edge f, g, result;
  };

  void grow(std::size_t count);

  Array<Entry> entries_;
  std::size_t mask_ = 15;
};

}  // namespace ftree
