// Truncates a family: keeps the sets up to a limit on their cost, without listing them.
#include <map>

#include "costs.hpp"

namespace ftree {

namespace {

// A truncated family. Every limit in [from, until) would give the same family.
struct Answer {
  Edge sets;
  Cost from, until;
};

class Truncator {
 public:
  Truncator(const Family& family, const std::vector<Cost>& costs)
      : elements_(family.elements()),
        budget_(family.budget()),
        table_(budget_),
        ranges_(costs, budget_),
        answers_(budget_) {
    Array<Edge> copies({kFalse, kTrue}, budget_);
    for (Edge edge = 2; edge < family.size() * 2; edge += 2) {
      const Node& node = family[edge];
      const Level item =
          family.folded(node) ? elements_ + copies[place(family.inner(node))] : node.level;
      copies.push_back(make(item, copies[place(node.low)], copies[place(node.high)]));
    }
    root_ = copies[place(family.root())];
  }

  Family run(Cost limit) {
    struct Frame {
      Edge edge;
      Node node;
      Cost limit;
      Answer low;
    };
    Array<Frame> stack(budget_);
    Edge edge = root_;
    for (std::size_t step = 0;; budget_->check_at(++step)) {
      Answer answer = recall(edge, limit);
      if (answer.sets == kNoEdge) {
        stack.push_back({edge, unfold(edge), limit, answer});
        edge = stack.back().node.low;
        continue;
      }
      for (; !stack.empty() && stack.back().low.sets != kNoEdge; stack.pop_back()) {
        const Frame& frame = stack.back();
        const Cost cost = ranges_.of_item(frame.node).least;
        answer = {make(frame.node.level, frame.low.sets, answer.sets),
                  std::max(frame.low.from, answer.from + cost),
                  std::min(frame.low.until, answer.until + cost)};
        answers_.emplace(Key{frame.edge, answer.until}, answer);
      }
      if (stack.empty()) return finish(answer.sets);
      Frame& frame = stack.back();
      frame.low = answer;
      edge = frame.node.high;
      limit = frame.limit - ranges_.of_item(frame.node).least;
    }
  }

 private:
  using Key = std::pair<Edge, Cost>;

  Edge make(Level item, Edge low, Edge high) {
    if (high == kFalse) return low;
    const std::size_t before = table_.size();
    const Edge edge = table_.intern(item, low, high);
    if (table_.size() > before) ranges_.add(table_[edge]);
    return edge;
  }

  // An equal node whose item is an element: ((i x h + l) x H) + L = i x (h x H) + (l x H + L).
  Node unfold(Edge edge) {
    Node node = table_[edge];
    while (node.level >= elements_) {
      const Node inner = table_[node.level - elements_];
      const Edge high = inner.high == kTrue  ? node.high
                        : node.high == kTrue ? inner.high
                                             : make(elements_ + inner.high, kFalse, node.high);
      const Edge low =
          inner.low == kFalse ? node.low : make(elements_ + inner.low, node.low, node.high);
      node = {inner.level, low, high};
    }
    return node;
  }

  Answer recall(Edge edge, Cost limit) const {
    if (edge == kFalse) return {kFalse, -kInfiniteCost, kInfiniteCost};
    const CostRange range = ranges_[edge];
    if (limit < range.least) return {kFalse, -kInfiniteCost, range.least};
    if (limit >= range.most) return {edge, range.most, kInfiniteCost};
    const auto found = answers_.upper_bound({edge, limit});
    if (found != answers_.end() && found->first.first == edge && found->second.from <= limit) {
      return found->second;
    }
    return {kNoEdge, 0, 0};
  }

  Family finish(Edge root) const {
    Array<Node> nodes(&table_[0], &table_[0] + table_.size(), budget_);
    return Family(elements_, std::move(nodes), root, budget_);
  }

  std::uint32_t elements_;
  BudgetPtr budget_;
  NodeTable table_;
  CostRanges ranges_;
  std::map<Key, Answer, std::less<Key>, Metered<std::pair<const Key, Answer>>> answers_;
  Edge root_;
};

}  // namespace

Family truncate(const Family& family, const std::vector<Cost>& costs, Cost limit) {
  if (costs.size() != family.elements()) throw std::invalid_argument("each element needs one cost");
  return Truncator(family, costs).run(std::min(limit, kInfiniteCost - 1));
}

}  // namespace ftree
