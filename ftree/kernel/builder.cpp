#include "builder.hpp"

#include <algorithm>

namespace ftree {

namespace {

// The directions in which a signal may change when an item becomes true.
constexpr unsigned kRises = 1, kFalls = 2;

unsigned direction(const std::vector<unsigned>& of_signal, Literal literal) {
  const unsigned directions = of_signal.at(literal >> 1);
  return literal & 1 ? ((directions & kRises) << 1) | (directions >> 1) : directions;
}

}  // namespace

Builder::Builder(const std::vector<Edge>& inputs, const std::vector<std::uint32_t>& order,
                 const std::vector<GateRow>& gates, const std::vector<Literal>& outputs,
                 const BudgetPtr& budget)
    : budget_(budget),
      bdd_(static_cast<Level>(inputs.size()), budget),
      order_(order),
      first_step_(inputs.size() + 1),
      steps_(budget),
      top_level_(1, kBottom, budget),
      uses_(budget),
      values_(1, kFalse, budget) {
  if (order.size() != inputs.size()) throw std::invalid_argument("the order misses an input");
  std::vector<Literal> signals(first_step_, kNoEdge);
  std::vector<unsigned> directions(first_step_, 0);
  signals[0] = kFalse;
  for (Level level = 0; level < order.size(); ++level) {
    const Edge input = inputs.at(order[level]);
    Literal& signal = signals[order[level] + 1];
    if (signal != kNoEdge) throw std::invalid_argument("the order repeats an input");
    items_.push_back(input & ~1u);
    top_level_.push_back(level);
    values_.push_back(bdd_.node(level, kFalse, kTrue));
    signal = input <= kTrue ? input : (level + 1) * 2 + (input & 1);
    if (input > kTrue) directions[order[level] + 1] = input & 1 ? kFalls : kRises;
  }
  const auto translate = [&](Literal literal) { return signals.at(literal >> 1) ^ (literal & 1); };
  for (const auto& [kind, threshold, arguments] : gates) {
    std::vector<Literal> operands;
    unsigned gate_directions = static_cast<GateKind>(kind) == GateKind::kXor ? kRises | kFalls : 0;
    for (Literal argument : arguments) {
      operands.push_back(translate(argument));
      gate_directions |= direction(directions, argument);
    }
    signals.push_back(emit_gate(static_cast<GateKind>(kind), threshold, std::move(operands)));
    directions.push_back(gate_directions);
    gate_ends_.push_back(steps_.size());
  }
  values_.resize(first_step_ + steps_.size(), kNoEdge);
  uses_.assign(values_.size(), 0);
  uses_[0] = 1;
  for (const Step& step : steps_) {
    ++uses_[step.a >> 1];
    ++uses_[step.b >> 1];
  }
  for (Literal output : outputs) {
    outputs_.push_back(translate(output));
    ++uses_[outputs_.back() >> 1];
    if (direction(directions, output) == (kRises | kFalls)) monotone_ = false;
  }
}

void Builder::truncate(const std::vector<float>& costs, float limit) {
  std::vector<float> by_level;
  for (std::uint32_t input : order_) by_level.push_back(costs.at(input));
  bdd_.truncate(std::move(by_level), limit);
  monotone_ = false;
}

Literal Builder::emit_and(Literal a, Literal b) {
  if (a > b) std::swap(a, b);
  if (a == kFalse) return kFalse;
  if (a == kTrue) return b;
  if (top_level_.size() >= (std::size_t{1} << 30)) throw OutOfMemory("voting-steps");
  budget_->check_at(steps_.size());
  steps_.push_back({a, b});
  top_level_.push_back(std::min(top_level_[a >> 1], top_level_[b >> 1]));
  return static_cast<Literal>((top_level_.size() - 1) * 2);
}

Literal Builder::emit_choice(Literal test, Literal then, Literal otherwise) {
  const Literal when_true = emit_and(test, then);
  return emit_or(when_true, emit_and(test ^ 1, otherwise));
}

Literal Builder::emit_gate(GateKind kind, std::uint32_t threshold, std::vector<Literal> arguments) {
  // From the bottom of the order up, each step adds nodes above what is already built.
  std::stable_sort(arguments.begin(), arguments.end(),
                   [&](Literal a, Literal b) { return top_level_[a >> 1] > top_level_[b >> 1]; });
  if (kind == GateKind::kAtLeast) return emit_at_least(threshold, arguments);
  Literal result = kind == GateKind::kAnd ? kTrue : kFalse;
  for (Literal argument : arguments) {
    result = kind == GateKind::kAnd ? emit_and(result, argument)
                                    : emit_choice(argument, result ^ 1, result);
  }
  return result;
}

Literal Builder::emit_at_least(std::size_t threshold, const std::vector<Literal>& arguments) {
  const std::size_t count = arguments.size();
  if (threshold > count) return kFalse;
  std::vector<Literal> reached(threshold + 1, kFalse);
  reached[0] = kTrue;
  for (std::size_t i = 0; i < count; ++i) {
    const Literal argument = arguments[i];
    const std::size_t left = count - i - 1;
    const std::size_t lowest = threshold > left ? threshold - left : 1;
    for (std::size_t j = std::min(threshold, i + 1); j >= lowest; --j) {
      // The two forms are equal. The first is constant work for an input; the second is one
      // operation fewer for a gate.
      reached[j] = (argument >> 1) < first_step_
                       ? emit_choice(argument, reached[j - 1], reached[j])
                       : emit_or(reached[j], emit_and(argument, reached[j - 1]));
    }
  }
  return reached[threshold];
}

bool Builder::run(std::uint64_t limit, FinishLine& line) {
  while (next_ < steps_.size()) {
    const Step step = steps_[next_];
    if (!started_) {
      budget_->check_at(next_);
      if (bdd_.table().crowded()) bdd_.collect(values_);
      bdd_.start(value(step.a), value(step.b));
      started_ = true;
    }
    do {
      if (work() > limit || work() > line.work.load(std::memory_order_relaxed)) return false;
    } while (!bdd_.advance());
    started_ = false;
    values_[first_step_ + next_++] = bdd_.result();
    for (Literal operand : {step.a, step.b}) {
      if (--uses_[operand >> 1] == 0) values_[operand >> 1] = kNoEdge;
    }
  }
  std::uint64_t best = line.work;
  while (work() < best && !line.work.compare_exchange_weak(best, work())) {
  }
  return true;
}

std::size_t Builder::gates_done() const {
  return static_cast<std::size_t>(std::upper_bound(gate_ends_.begin(), gate_ends_.end(), next_) -
                                  gate_ends_.begin());
}

Array<Node> Builder::extract(std::vector<Edge>& roots) const {
  if (next_ < steps_.size()) throw std::invalid_argument("the module is not finished");
  roots.clear();
  for (Literal output : outputs_) roots.push_back(value(output));
  return bdd_.table().extract(roots);
}

}  // namespace ftree
