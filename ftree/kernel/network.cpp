// The BDD of the two-terminal failure of a network, by the frontier method: one level for each
// link.
#include <algorithm>
#include <string>
#include <unordered_map>

#include "builder.hpp"

namespace ftree {

namespace {

// For each node on the frontier, its connected component: 0 for that of the source, 1 for that
// of the sink, and the others in the order in which they are met.
using Partition = std::string;

constexpr std::size_t kWidest = 100;
constexpr std::uint32_t kCut = 1, kJoined = 0, kFirstState = 2;
// What a state costs in the hash table, in addition to its partition.
constexpr std::size_t kOverhead = 80;

}  // namespace

void Builder::disconnect(const std::vector<std::pair<std::uint32_t, std::uint32_t>>& links,
                         const std::vector<Edge>& inputs) {
  if (links.size() != items_.size() || inputs.size() != links.size() || !steps_.empty()) {
    throw std::invalid_argument("each input needs one link, and there must be no gates");
  }
  std::unordered_map<std::uint32_t, std::size_t> last_link;
  for (std::size_t i = 0; i < links.size(); ++i)
    last_link[links[i].first] = last_link[links[i].second] = i;
  std::vector<std::uint32_t> frontier{0, 1};
  std::vector<Partition> states{Partition{0, 1}};
  // For each level and state: what follows if the link works, and if it fails.
  std::vector<Array<std::uint32_t>> choices;
  for (std::size_t level = 0; level < links.size(); ++level) {
    const std::size_t before = frontier.size();
    const auto place = [&](std::uint32_t node) {
      const auto at = static_cast<std::size_t>(std::find(frontier.begin(), frontier.end(), node) -
                                               frontier.begin());
      if (at == frontier.size()) frontier.push_back(node);
      return at;
    };
    const std::size_t a = place(links[level].first), b = place(links[level].second);
    if (frontier.size() > kWidest) throw OutOfMemory("network-width");
    std::vector<std::size_t> kept;
    for (std::size_t i = 0; i < frontier.size(); ++i) {
      if (last_link[frontier[i]] > level) kept.push_back(i);
    }
    const Array<char> charge(2 * states.size() * (kOverhead + 2 * kept.size()), budget_);
    std::unordered_map<Partition, std::uint32_t> numbers;
    std::vector<Partition> following;
    Array<std::uint32_t>& successors = choices.emplace_back(budget_);
    for (Partition& partition : states) {
      budget_->check_at(successors.size() / 2);
      for (std::size_t i = before; i < frontier.size(); ++i)
        partition.push_back(static_cast<char>(i + 2));
      for (bool works : {true, false}) {
        const auto [low, high] = std::minmax(partition[a], partition[b]);
        if (works && low == 0 && high == 1) {
          successors.push_back(kJoined);
          continue;
        }
        char new_numbers[kWidest + 2] = {1, 2}, count = 2;
        Partition next;
        for (std::size_t i : kept) {
          char& new_number = new_numbers[static_cast<std::size_t>(
              works && partition[i] == high ? low : partition[i])];
          if (!new_number) new_number = ++count;
          next.push_back(static_cast<char>(new_number - 1));
        }
        if (next.find('\0') == Partition::npos || next.find('\1') == Partition::npos) {
          successors.push_back(kCut);
          continue;
        }
        const auto [entry, fresh] =
            numbers.try_emplace(next, static_cast<std::uint32_t>(following.size()));
        if (fresh) following.push_back(std::move(next));
        successors.push_back(entry->second + kFirstState);
      }
    }
    for (std::size_t i = 0; i < kept.size(); ++i) frontier[i] = frontier[kept[i]];
    frontier.resize(kept.size());
    states = std::move(following);
  }
  Array<Edge> below({kFalse, kTrue}, budget_);
  for (std::size_t level = links.size(); level-- > 0; choices.pop_back()) {
    Array<Edge> edges({kFalse, kTrue}, budget_);
    const Edge input = inputs[level];
    if (input > kTrue && (input & 1)) monotone_ = false;
    for (std::size_t i = 0; i < choices.back().size(); i += 2) {
      budget_->check_at(i / 2);
      const Edge low = below[choices.back()[i + (input & 1)]],
                 high = below[choices.back()[i + 1 - (input & 1)]];
      edges.push_back(input <= kTrue ? low : bdd_.node(static_cast<Level>(level), low, high));
    }
    below.swap(edges);
  }
  values_.push_back(links.empty() ? kTrue : below[kFirstState]);
  outputs_.assign(1, static_cast<Literal>((values_.size() - 1) * 2));
}

}  // namespace ftree
