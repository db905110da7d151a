// Builds the BDD of one module under one variable order. The work can pause and continue.
#pragma once

#include <tuple>

#include "bdd.hpp"

namespace ftree {

enum class GateKind : int { kAnd = 0, kAtLeast = 1, kXor = 2 };

// Twice a signal's number, plus one if negated. Signal 0 is false, signals 1 to n are the
// module's inputs, and its gates follow, each after its arguments.
using Literal = std::uint32_t;

// A gate's kind, its threshold (for at-least) and its arguments.
using GateRow = std::tuple<int, std::uint32_t, std::vector<Literal>>;

// The limit on work for builders that race with different variable orders. A builder that
// finishes lowers the limit to its own work. This stops the others when they can no longer win,
// and it makes the winner independent of timing.
struct FinishLine {
  std::atomic<std::uint64_t> work{std::numeric_limits<std::uint64_t>::max()};
};

class Builder {
 public:
  // `inputs` are edges of the diagram that the module will join. `order` lists their positions,
  // top level first.
  Builder(const std::vector<Edge>& inputs, const std::vector<std::uint32_t>& order,
          const std::vector<GateRow>& gates, const std::vector<Literal>& outputs,
          const BudgetPtr& budget);

  // See Bdd::truncate. `costs` follow the order of the inputs. Call it before run().
  void truncate(const std::vector<float>& costs, float limit);
  float next_limit() const { return bdd_.next_limit(); }

  // For a builder without gates, whose inputs in their order are the failures of these links: makes
  // its one output "there is no path from node 0 to node 1".
  void disconnect(const std::vector<std::pair<std::uint32_t, std::uint32_t>>& links,
                  const std::vector<Edge>& inputs);

  // Works until done (true), or until work() passes `limit` or the finish line (false).
  bool run(std::uint64_t limit, FinishLine& line);

  std::uint64_t work() const { return bdd_.work(); }
  std::size_t gates_done() const;

  const std::vector<Edge>& items() const { return items_; }
  // True if the gates alone show that each output, or else its complement, is monotone.
  bool monotone() const { return monotone_; }
  Array<Node> extract(std::vector<Edge>& roots) const;

 private:
  // Operands are literals over `values_`, and step i gives value first_step_ + i.
  struct Step {
    Literal a, b;
  };

  Literal emit_and(Literal a, Literal b);
  Literal emit_or(Literal a, Literal b) { return emit_and(a ^ 1, b ^ 1) ^ 1; }
  Literal emit_choice(Literal test, Literal then, Literal otherwise);
  Literal emit_gate(GateKind kind, std::uint32_t threshold, std::vector<Literal> arguments);
  Literal emit_at_least(std::size_t threshold, const std::vector<Literal>& arguments);
  Edge value(Literal literal) const { return values_[literal >> 1] ^ (literal & 1); }

  BudgetPtr budget_;
  Bdd bdd_;
  std::vector<Edge> items_;
  std::vector<std::uint32_t> order_;
  std::size_t first_step_;
  Array<Step> steps_;
  Array<Level> top_level_;
  Array<std::uint32_t> uses_;
  Array<Edge> values_;
  std::vector<std::size_t> gate_ends_;
  std::vector<Literal> outputs_;
  std::size_t next_ = 0;
  bool started_ = false;
  bool monotone_ = true;
};

}  // namespace ftree
