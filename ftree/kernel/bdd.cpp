#include "bdd.hpp"

#include <algorithm>

namespace ftree {

namespace {

constexpr std::uint32_t kPending = 0x80000000u;
constexpr std::size_t kAhead = 16;
constexpr std::size_t kKeptRequests = 4096;

}  // namespace

Bdd::Bdd(Level levels, const BudgetPtr& budget)
    : budget_(budget),
      table_(budget),
      cache_(budget),
      tasks_(budget),
      unfiled_(budget),
      seen_(budget),
      requests_(levels, Array<Request>(budget)),
      spent_(budget) {}

void Bdd::start(Edge f, Edge g) {
  if (costs_.empty()) cache_.fit(table_.size() / 2);
  spent_.assign(1, 0);
  tasks_.assign(1, Task{});
  ++work_;
  want(f, g, 0);
  file_requests();
}

bool Bdd::advance() {
  if (!waiting_.empty()) {
    const Level level = waiting_.top();
    waiting_.pop();
    const std::size_t begin = tasks_.size();
    open_tasks(level);
    spans_.push_back({level, begin, tasks_.size()});
    costs_.empty() ? expand(spans_.back()) : expand_truncated(spans_.back());
    file_requests();
    return false;
  }
  for (; !spans_.empty(); spans_.pop_back()) reduce(spans_.back());
  std::uint32_t& answer = tasks_[0].child[0];
  if (answer & kPending) answer = tasks_[answer ^ kPending].child[0];
  return true;
}

inline void Bdd::want(Edge f, Edge g, std::uint32_t slot) {
  if (f > g) std::swap(f, g);
  std::uint32_t& child = tasks_[slot >> 1].child[slot & 1];
  if (f == kFalse || f == (g ^ 1)) {
    child = kFalse;
  } else if (f == kTrue || f == g) {
    child = g;
  } else {
    unfiled_.push_back({f, g, slot});
  }
}

void Bdd::file_requests() {
  const std::size_t count = unfiled_.size();
  for (std::size_t i = 0; i < count; ++i) {
    if (i + kAhead < count) {
      prefetch(&table_[unfiled_[i + kAhead].f]);
      prefetch(&table_[unfiled_[i + kAhead].g]);
    }
    const Request& request = unfiled_[i];
    const Level level = std::min(table_[request.f].level, table_[request.g].level);
    if (requests_[level].empty()) waiting_.push(level);
    requests_[level].push_back(request);
  }
  unfiled_.clear();
}

// Makes one task of all the requests for the same pair.
void Bdd::open_tasks(Level level) {
  Array<Request>& requests = requests_[level];
  const std::size_t count = requests.size();
  if (tasks_.size() + count >= kPending) throw OutOfMemory("pending-pairs");
  const std::size_t mask = power_of_two_above(count * 2) - 1;
  seen_.assign(mask + 1, 0);
  for (std::size_t i = 0; i < count; ++i) {
    if (i + kAhead < count) {
      const Request& later = requests[i + kAhead];
      prefetch(&seen_[mix(later.f, later.g) & mask]);
      prefetch(&tasks_[later.slot >> 1]);
    }
    const Request& request = requests[i];
    std::size_t at = mix(request.f, request.g) & mask;
    while (seen_[at] && (tasks_[seen_[at]].f != request.f || tasks_[seen_[at]].g != request.g)) {
      at = (at + 1) & mask;
    }
    if (!seen_[at]) {
      budget_->check_at(++work_);
      seen_[at] = static_cast<std::uint32_t>(tasks_.size());
      tasks_.push_back({request.f, request.g, {0, 0}});
    }
    tasks_[request.slot >> 1].child[request.slot & 1] = seen_[at] | kPending;
  }
  if (!costs_.empty()) {
    spent_.resize(tasks_.size(), std::numeric_limits<float>::infinity());
    for (const Request& request : requests) {
      const Task& parent = tasks_[request.slot >> 1];
      const Level above = std::min(table_[parent.f].level, table_[parent.g].level);
      float& spent = spent_[parent.child[request.slot & 1] ^ kPending];
      spent = std::min(spent, spent_[request.slot >> 1] + (request.slot & 1 ? costs_[above] : 0));
    }
  }
  if (requests.capacity() > kKeptRequests) Array<Request>(budget_).swap(requests);
  requests.clear();
}

void Bdd::expand(const Span& span) {
  for (std::size_t i = span.begin; i < span.end; ++i) {
    if (i + kAhead < span.end) {
      const Task& later = tasks_[i + kAhead];
      cache_.prefetch_entry(later.f, later.g);
      prefetch(&table_[later.f]);
      prefetch(&table_[later.g]);
    }
    Task& task = tasks_[i];
    const Edge known = cache_.find(task.f, task.g);
    if (known != kNoEdge) {
      task.child[0] = known;
      task.child[1] = kNoEdge;
      continue;
    }
    const Node& f = table_[task.f];
    const Node& g = table_[task.g];
    const bool split_f = f.level == span.level, split_g = g.level == span.level;
    const Edge flip_f = task.f & 1, flip_g = task.g & 1;
    const auto slot = static_cast<std::uint32_t>(i * 2);
    want(split_f ? f.low ^ flip_f : task.f, split_g ? g.low ^ flip_g : task.g, slot);
    want(split_f ? f.high ^ flip_f : task.f, split_g ? g.high ^ flip_g : task.g, slot + 1);
  }
}

// With truncation, a result depends on the path to its pair, so the cache cannot be used.
void Bdd::expand_truncated(const Span& span) {
  for (std::size_t i = span.begin; i < span.end; ++i) {
    const Task task = tasks_[i];
    const auto branch = [&](Edge edge, bool high) {
      const Node& node = table_[edge];
      return node.level == span.level ? (high ? node.high : node.low) ^ (edge & 1) : edge;
    };
    const auto slot = static_cast<std::uint32_t>(i * 2);
    const float cost = spent_[i] + costs_[span.level];
    const Edge f = branch(task.f, true), g = branch(task.g, true);
    const bool trivial = f <= kTrue || g <= kTrue || (f >> 1) == (g >> 1);
    want(branch(task.f, false), branch(task.g, false), slot);
    if (cost <= limit_ || trivial) {
      want(f, g, slot + 1);
    } else {
      next_limit_ = std::min(next_limit_, cost);
      want(branch(task.f, false), branch(task.g, false), slot + 1);
    }
  }
}

void Bdd::reduce(const Span& span) {
  const auto pending = [](std::uint32_t child) { return child != kNoEdge && (child & kPending); };
  for (std::size_t i = span.begin; i < span.end; ++i) {
    for (int side = 0; side < 2; ++side) {
      if (i + kAhead < span.end && pending(tasks_[i + kAhead].child[side])) {
        prefetch(&tasks_[tasks_[i + kAhead].child[side] ^ kPending]);
      }
      std::uint32_t& child = tasks_[i].child[side];
      if (pending(child)) child = tasks_[child ^ kPending].child[0];
    }
  }
  for (std::size_t i = span.begin; i < span.end; ++i) {
    budget_->check_at(i);
    if (i + kAhead < span.end) {
      const Task& later = tasks_[i + kAhead];
      const Edge flip = later.child[0] & 1;
      table_.prefetch_slot(span.level, later.child[0] ^ flip, later.child[1] ^ flip);
      cache_.prefetch_entry(later.f, later.g);
    }
    Task& task = tasks_[i];
    if (task.child[1] == kNoEdge) continue;
    task.child[0] = node(span.level, task.child[0], task.child[1]);
    task.child[1] = kNoEdge;
    if (costs_.empty()) cache_.store(task.f, task.g, task.child[0]);
  }
}

}  // namespace ftree
