// Streams the sets of a family, most probable first, in bounded memory.
#pragma once

#include "costs.hpp"

namespace ftree {

// A depth-first walk over the sets whose cost is in a range, which can pause at each set.
class Walk {
 public:
  Walk(const Family& family, const CostRanges& ranges);

  void restart(CostRange wanted);
  // Moves to the next set. The caller may lower `wanted.most` between two calls.
  bool next();

  CostRange wanted{0, 0};
  Cost cost = 0;
  std::vector<Element> chosen;

 private:
  // The families to choose from after the current folded family, as a linked list.
  struct Pending {
    Edge edge;
    std::uint32_t next;
    CostRange range;
  };
  struct Fork {
    Edge edge;
    bool high;
    std::uint32_t pending, pending_size, chosen_size;
    Cost cost;
  };

  CostRange reachable_costs(const Fork& fork) const;
  bool overlaps_wanted(const CostRange& range) const {
    return range.least <= wanted.most && range.most >= wanted.least;
  }
  bool enter(Edge edge, std::uint32_t pending);

  const Family& family_;
  const CostRanges& ranges_;
  std::vector<Pending> pending_;
  std::vector<Fork> forks_;
  bool fresh_ = false;
  std::size_t steps_ = 0;
};

struct Batch {
  std::vector<Element> elements;
  std::vector<std::uint32_t> ends;
  std::vector<double> probabilities;
};

// Works in bands of cost. One walk finds the cost of the n-th cheapest set not yet given; a
// second collects and sorts those below it; a third streams those that tie with it, which may be
// billions. The batch sizes are fixed, so a shorter listing is always the start of a longer one.
class Ranking {
 public:
  Ranking(const Family& family, std::vector<double> probabilities);
  Ranking(const Ranking&) = delete;

  // The next sets in order; none when all have been given.
  Batch next();

 private:
  Cost find_bound();
  Batch collect();

  const Family& family_;
  std::vector<double> probabilities_;
  CostRanges ranges_;
  Walk walk_;
  std::size_t batch_size_, largest_batch_;
  Cost given_up_to_ = -1;
  bool in_ties_ = false;
};

}  // namespace ftree
