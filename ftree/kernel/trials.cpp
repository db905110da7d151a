#include "trials.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ftree {

namespace {

constexpr std::size_t kWords = Trials::kWords;
constexpr double kRare = 0.1;

struct Bits {
  std::uint64_t word[kWords];

  bool any() const {
    return std::any_of(word, word + kWords, [](std::uint64_t w) { return w; });
  }
  bool at(std::size_t bit) const { return (word[bit / 64] >> (bit % 64)) & 1; }
};

// SplitMix64: a counter, mixed.
struct Random {
  std::uint64_t state;

  std::uint64_t next() {
    std::uint64_t z = state += 0x9e3779b97f4a7c15ull;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ull;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebull;
    return z ^ (z >> 31);
  }
  // In (0, 1).
  double uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }
};

// Compares 64 random numbers with the probability at once, bit by bit, until each is decided.
std::uint64_t dense_word(Random& random, double probability) {
  std::uint64_t result = 0;
  for (std::uint64_t open = ~0ull; open && probability > 0;) {
    const bool bit = (probability *= 2) >= 1;
    const std::uint64_t decided = open & random.next();
    result |= bit ? decided : 0;
    open ^= decided;
    probability -= bit;
  }
  return result;
}

// Draws all the rare inputs at once, as a Poisson process. Input i gets points at the rate
// -ln(1 - q) for each trial, and is true if it gets at least one. That happens with probability q.
class RareInputs {
 public:
  explicit RareInputs(const std::vector<double>& probabilities) {
    std::vector<double> rates;
    double total = 0;
    for (std::uint32_t i = 0; i < probabilities.size(); ++i) {
      if (probabilities[i] <= 0 || probabilities[i] > kRare) continue;
      slots_.push_back({i + 1, i + 1, 0});
      total += rates.emplace_back(-std::log1p(-probabilities[i]) * Trials::kRound);
    }
    if (slots_.empty()) return;
    // Walker's alias table: each slot holds two inputs at most, and all are equally likely.
    std::vector<std::size_t> under, over;
    for (std::size_t i = 0; i < rates.size(); ++i) {
      ((rates[i] *= static_cast<double>(rates.size()) / total) < 1 ? under : over).push_back(i);
    }
    while (!under.empty() && !over.empty()) {
      const std::size_t small = under.back(), large = over.back();
      under.pop_back();
      slots_[small].alias = slots_[large].primary;
      slots_[small].share = static_cast<std::uint64_t>(rates[small] * 0x1p56);
      if ((rates[large] -= 1 - rates[small]) < 1) {
        over.pop_back();
        under.push_back(large);
      }
    }
    // The probability of at least k points. It is summed from the tail, to keep its digits.
    const auto most = static_cast<std::size_t>(total + 12 * std::sqrt(total) + 40);
    double log_probability = -total;
    for (std::size_t k = 1; k <= most; ++k) {
      tails_.push_back(std::exp(log_probability += std::log(total / static_cast<double>(k))));
    }
    std::partial_sum(tails_.rbegin(), tails_.rend(), tails_.rbegin());
  }

  void scatter(Random& random, std::vector<Bits>& signals) const {
    auto count =
        std::lower_bound(tails_.begin(), tails_.end(), random.uniform(), std::greater<>()) -
        tails_.begin();
    for (const double scale = static_cast<double>(slots_.size()) * 0x1p-53; count > 0; --count) {
      const auto place =
          static_cast<double>(static_cast<std::int64_t>(random.next() >> 11)) * scale;
      const Slot& slot = slots_[std::min(static_cast<std::size_t>(static_cast<std::int64_t>(place)),
                                         slots_.size() - 1)];
      const std::uint64_t draw = random.next();
      const std::uint32_t signal =
          slot.alias ^ ((slot.primary ^ slot.alias) & (0u - ((draw >> 8) < slot.share)));
      signals[signal].word[(draw >> 6) % kWords] |= std::uint64_t{1} << (draw % 64);
    }
  }

 private:
  struct Slot {
    std::uint32_t primary, alias;
    std::uint64_t share;
  };
  std::vector<Slot> slots_;
  std::vector<double> tails_;
};

inline Bits value(const std::vector<Bits>& signals, Literal literal) {
  Bits bits = signals[literal >> 1];
  for (std::uint64_t& word : bits.word) word ^= 0 - std::uint64_t{literal & 1};
  return bits;
}

}  // namespace

Trials::Trials(const std::vector<GateRow>& gates, Literal wanted, Literal unless,
               std::vector<double> probabilities, const BudgetPtr& budget)
    : budget_(budget), wanted_(wanted), unless_(unless), probabilities_(std::move(probabilities)) {
  const auto require = [&](Literal literal) {
    if ((literal >> 1) > probabilities_.size() + steps_.size())
      throw std::invalid_argument("no such signal");
  };
  for (const auto& [kind, threshold, arguments] : gates) {
    std::for_each(arguments.begin(), arguments.end(), require);
    const auto begin = static_cast<std::uint32_t>(arguments_.size());
    arguments_.insert(arguments_.end(), arguments.begin(), arguments.end());
    steps_.push_back({static_cast<GateKind>(kind), threshold, begin,
                      static_cast<std::uint32_t>(arguments_.size())});
  }
  require(wanted);
  require(unless);
}

std::uint64_t Trials::count(std::uint64_t seed, std::uint64_t rounds,
                            const std::vector<double>& log_weights, double offset) const {
  const std::size_t inputs = probabilities_.size();
  if (log_weights.size() != inputs) throw std::invalid_argument("each input needs one weight");
  Random random{Random{seed}.next()};
  std::vector<Bits> signals(1 + inputs + steps_.size(), Bits{}), reached;
  const RareInputs rare_inputs(probabilities_);
  const auto run = [&](std::size_t from, std::size_t to) {
    for (std::size_t index = from; index < to; ++index) {
      const Step& step = steps_[index];
      Bits result = value(signals, step.kind == GateKind::kAnd ? kTrue : kFalse);
      if (step.kind == GateKind::kAtLeast) {
        reached.assign(step.threshold + 1, Bits{});
        reached[0] = value(signals, kTrue);
      }
      for (std::uint32_t a = step.begin; a < step.end; ++a) {
        const Bits bits = value(signals, arguments_[a]);
        if (step.kind == GateKind::kAnd) {
          for (std::size_t w = 0; w < kWords; ++w) result.word[w] &= bits.word[w];
        } else if (step.kind == GateKind::kXor) {
          for (std::size_t w = 0; w < kWords; ++w) result.word[w] ^= bits.word[w];
        } else {
          for (std::size_t k = step.threshold; k > 0; --k) {
            for (std::size_t w = 0; w < kWords; ++w)
              reached[k].word[w] |= reached[k - 1].word[w] & bits.word[w];
          }
        }
      }
      signals[1 + inputs + index] = step.kind == GateKind::kAtLeast ? reached.back() : result;
    }
  };
  // The gates after `wanted` serve only `unless`, and matter only after a hit.
  const std::size_t first = std::max<std::size_t>(wanted_ >> 1, inputs) - inputs;
  const bool biased = offset != 0 || std::any_of(log_weights.begin(), log_weights.end(),
                                                 [](double x) { return x != 0; });
  std::uint64_t hits = 0;
  for (std::uint64_t round = 0; round < rounds; ++round) {
    if (round % 64 == 0) budget_->check();
    for (std::size_t i = 0; i < inputs; ++i) {
      Bits& bits = signals[i + 1] = Bits{};
      if (probabilities_[i] <= kRare) continue;
      for (std::uint64_t& word : bits.word) word = dense_word(random, probabilities_[i]);
    }
    rare_inputs.scatter(random, signals);
    run(0, first);
    const Bits wanted = value(signals, wanted_);
    if (!wanted.any()) continue;
    run(first, steps_.size());
    const Bits unless = value(signals, unless_);
    for (std::size_t bit = 0; bit < kRound; ++bit) {
      if (!wanted.at(bit) || unless.at(bit)) continue;
      double keep = offset;
      for (std::size_t i = 0; biased && i < inputs; ++i)
        keep += signals[i + 1].at(bit) ? log_weights[i] : 0;
      hits += !biased || std::log(random.uniform()) < keep;
    }
  }
  return hits;
}

}  // namespace ftree
