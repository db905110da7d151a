#include "ranking.hpp"

#include <numeric>
#include <queue>

namespace ftree {

namespace {

constexpr std::size_t kFirstBatch = 4096;
constexpr std::size_t kElementsInBatch = std::size_t{1} << 22;

// Packs the first elements of a set into one word. Two words compare as their sets do, or are
// equal.
std::uint64_t packed(const Element* begin, const Element* end, unsigned bits) {
  std::uint64_t word = 0;
  for (unsigned room = 64; room >= bits; room -= bits) {
    word = word << bits | (begin == end ? 0 : std::uint64_t{*begin++} + 1);
  }
  return word;
}

}  // namespace

Walk::Walk(const Family& family, const CostRanges& ranges) : family_(family), ranges_(ranges) {}

void Walk::restart(CostRange range) {
  wanted = range;
  cost = 0;
  chosen.clear();
  forks_.clear();
  pending_.assign(1, {kTrue, 0, {0, 0}});
  fresh_ = true;
}

CostRange Walk::reachable_costs(const Fork& fork) const {
  const Node& node = family_[fork.edge];
  const CostRange ahead =
      fork.high ? ranges_.of_item(node) + ranges_[node.high] : ranges_[node.low];
  return ahead + pending_[fork.pending].range + CostRange{fork.cost, fork.cost};
}

// Returns true if the set is complete; else queues the node's two branches, the cheaper on top.
bool Walk::enter(Edge edge, std::uint32_t pending) {
  if (edge == kTrue) {
    if (pending == 0) return overlaps_wanted({cost, cost});
    edge = pending_[pending].edge;
    pending = pending_[pending].next;
  }
  Fork first{edge,
             true,
             pending,
             static_cast<std::uint32_t>(pending_.size()),
             static_cast<std::uint32_t>(chosen.size()),
             cost};
  if (family_[edge].low != kFalse) {
    Fork second = first;
    second.high = false;
    if (reachable_costs(second).least < reachable_costs(first).least) std::swap(first, second);
    forks_.push_back(second);
  }
  forks_.push_back(first);
  return false;
}

bool Walk::next() {
  if (fresh_) {
    fresh_ = false;
    if (family_.root() != kFalse && enter(family_.root(), 0)) return true;
  }
  while (!forks_.empty()) {
    family_.budget()->check_at(++steps_);
    const Fork fork = forks_.back();
    forks_.pop_back();
    if (!overlaps_wanted(reachable_costs(fork))) continue;
    pending_.resize(fork.pending_size);
    chosen.resize(fork.chosen_size);
    cost = fork.cost;
    const Node& node = family_[fork.edge];
    Edge edge = fork.high ? node.high : node.low;
    std::uint32_t pending = fork.pending;
    if (fork.high && family_.folded(node)) {
      if (edge != kTrue) {
        pending_.push_back({edge, pending, ranges_[edge] + pending_[pending].range});
        pending = fork.pending_size;
      }
      edge = family_.inner(node);
    } else if (fork.high) {
      chosen.push_back(node.level);
      cost += ranges_.of_item(node).least;
    }
    if (enter(edge, pending)) return true;
  }
  return false;
}

Ranking::Ranking(const Family& family, std::vector<double> probabilities)
    : family_(family),
      probabilities_(std::move(probabilities)),
      ranges_(ProbabilityCosts(probabilities_.data(), probabilities_.size()).of_element, family),
      walk_(family, ranges_) {
  const CostRanges orders(std::vector<Cost>(family.elements(), 1), family);
  const auto longest = static_cast<std::size_t>(std::max<Cost>(orders[family.root()].most, 8));
  largest_batch_ = std::max<std::size_t>(kElementsInBatch / longest, 16);
  batch_size_ = std::min(kFirstBatch, largest_batch_);
}

Cost Ranking::find_bound() {
  std::priority_queue<Cost> cheapest;
  for (walk_.restart({given_up_to_ + 1, kInfiniteCost}); walk_.next();) {
    cheapest.push(walk_.cost);
    if (cheapest.size() > batch_size_) cheapest.pop();
    if (cheapest.size() == batch_size_) walk_.wanted.most = cheapest.top() - 1;
  }
  return cheapest.size() == batch_size_ ? cheapest.top() : kInfiniteCost;
}

Batch Ranking::collect() {
  struct Found {
    double probability;
    Cost cost;
    std::uint64_t head;
    std::uint32_t begin, end;
  };
  unsigned bits = 1;
  while (std::uint64_t{family_.elements()} >> bits) ++bits;
  std::vector<Found> found;
  std::vector<Element> elements;
  std::vector<double> factors;
  while (found.size() < batch_size_ && walk_.next()) {
    const auto begin = static_cast<std::uint32_t>(elements.size());
    elements.insert(elements.end(), walk_.chosen.begin(), walk_.chosen.end());
    std::sort(elements.begin() + begin, elements.end());
    // Multiplied in sorted order, equal values give equal products to the last bit.
    factors.clear();
    for (Element element : walk_.chosen) factors.push_back(probabilities_[element]);
    std::sort(factors.begin(), factors.end());
    const auto end = static_cast<std::uint32_t>(elements.size());
    found.push_back({std::accumulate(factors.begin(), factors.end(), 1.0, std::multiplies<>()),
                     walk_.cost, packed(elements.data() + begin, elements.data() + end, bits),
                     begin, end});
  }
  const Element* data = elements.data();
  std::sort(found.begin(), found.end(), [&](const Found& a, const Found& b) {
    if (a.probability != b.probability) return a.probability > b.probability;
    if (a.cost != b.cost) return a.cost < b.cost;
    if (a.head != b.head) return a.head < b.head;
    return std::lexicographical_compare(data + a.begin, data + a.end, data + b.begin, data + b.end);
  });
  Batch batch;
  batch.elements.reserve(elements.size());
  for (const Found& set : found) {
    batch.elements.insert(batch.elements.end(), data + set.begin, data + set.end);
    batch.ends.push_back(static_cast<std::uint32_t>(batch.elements.size()));
    batch.probabilities.push_back(set.probability);
  }
  return batch;
}

Batch Ranking::next() {
  for (;;) {
    if (in_ties_) {
      Batch batch = collect();
      if (!batch.ends.empty()) return batch;
      in_ties_ = false;
      batch_size_ = std::min(batch_size_ * 8, largest_batch_);
    }
    if (given_up_to_ == kInfiniteCost) return {};
    const Cost bound = find_bound();
    walk_.restart({given_up_to_ + 1, bound - 1});
    Batch batch = collect();
    given_up_to_ = bound;
    in_ties_ = bound != kInfiniteCost;
    walk_.restart({bound, bound});
    if (!batch.ends.empty()) return batch;
  }
}

}  // namespace ftree
