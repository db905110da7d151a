// Monte Carlo trials of a Boolean circuit. 256 trials run at once, in the bits of four words.
#pragma once

#include "builder.hpp"

namespace ftree {

class Trials {
 public:
  // Signals are numbered as for a Builder. A trial is a hit if `wanted` is true and `unless`
  // is false. Input i is true with probability probabilities[i].
  Trials(const std::vector<GateRow>& gates, Literal wanted, Literal unless,
         std::vector<double> probabilities, const BudgetPtr& budget);

  // Counts the hits in `rounds` rounds. For importance sampling, each hit is kept only with
  // probability exp(offset + the sum of `log_weights` over its true inputs). This removes the bias
  // of the raised probabilities.
  std::uint64_t count(std::uint64_t seed, std::uint64_t rounds,
                      const std::vector<double>& log_weights, double offset) const;

  static constexpr std::size_t kWords = 4, kRound = 64 * kWords;

  struct Step {
    GateKind kind;
    std::uint32_t threshold, begin, end;
  };

 private:
  BudgetPtr budget_;
  std::vector<Step> steps_;
  std::vector<Literal> arguments_;
  Literal wanted_, unless_;
  std::vector<double> probabilities_;
};

}  // namespace ftree
