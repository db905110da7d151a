// Binary decision diagrams with complement edges. Low edges are never complemented, so an edge
// is complemented exactly when its function is true with every variable false.
#pragma once

#include <functional>
#include <queue>

#include "nodes.hpp"

namespace ftree {

// Conjunction is the only operation; the other connectives are written with it.
//
// It runs breadth first: all the pairs of one level are expanded together, top down, and then
// reduced together, bottom up. Each loop therefore knows its next addresses and prefetches them,
// where a depth-first walk waits for memory at every step. It also needs no call stack, and can
// pause between two levels.
class Bdd {
 public:
  Bdd(Level levels, const BudgetPtr& budget);

  Edge node(Level level, Edge low, Edge high) {
    if (low == high) return low;
    const Edge flip = low & 1;
    return table_.intern(level, low ^ flip, high ^ flip) ^ flip;
  }

  // After this call, results are right only for states whose true items cost at most `limit`.
  // In other states, an item that would pass the limit is taken as false, which keeps diagrams
  // small.
  void truncate(std::vector<float> costs, float limit) {
    costs_ = std::move(costs);
    limit_ = limit;
  }
  // The least limit that would have given another result; infinity if nothing was cut.
  float next_limit() const { return next_limit_; }

  // Starts f AND g. Call advance() until it returns true, then read result().
  void start(Edge f, Edge g);
  bool advance();
  Edge result() const { return tasks_[0].child[0]; }

  Edge conjoin(Edge f, Edge g) {
    start(f, g);
    while (!advance()) budget_->check_at(++rounds_);
    return result();
  }

  // Pairs visited so far: a measure of effort that is the same on every machine.
  std::uint64_t work() const { return work_; }
  const NodeTable& table() const { return table_; }

  // Collects the garbage. Call it only between two operations.
  void collect(Array<Edge>& roots) {
    table_.collect(roots);
    cache_.clear();
  }

 private:
  // A child is an edge, or kPending plus the number of the task that will give it. Once a task
  // is finished, child[0] is its result and child[1] is kNoEdge.
  struct Task {
    Edge f, g;
    std::uint32_t child[2];
  };
  // A pair wanted by child `slot & 1` of task `slot >> 1`.
  struct Request {
    Edge f, g;
    std::uint32_t slot;
  };
  struct Span {
    Level level;
    std::size_t begin, end;
  };

  void want(Edge f, Edge g, std::uint32_t slot);
  void open_tasks(Level level);
  void expand_truncated(const Span& span);
  void expand(const Span& span);
  void file_requests();
  void reduce(const Span& span);

  BudgetPtr budget_;
  NodeTable table_;
  OperationCache cache_;
  Array<Task> tasks_;
  Array<Request> unfiled_;
  Array<std::uint32_t> seen_;
  std::vector<Array<Request>> requests_;
  std::priority_queue<Level, std::vector<Level>, std::greater<Level>> waiting_;
  std::vector<Span> spans_;
  // With truncation: the cost of each level, and the cost of the cheapest path to each task.
  std::vector<float> costs_;
  Array<float> spent_;
  float limit_ = 0, next_limit_ = std::numeric_limits<float>::infinity();
  std::uint64_t work_ = 0;
  std::size_t rounds_ = 0;
};

}  // namespace ftree
