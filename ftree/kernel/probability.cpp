#include "probability.hpp"

#include <algorithm>

// Wheels stay portable: the loader picks the widest version that the processor can run.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__) && \
    !defined(__SANITIZE_ADDRESS__)
#define FTREE_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FTREE_VECTORISED
#endif

namespace ftree {

namespace {

constexpr std::size_t kLanes = 16;

// One node, with its operands as rows of the work area. Row r ^ 1 is the complement of row r.
// Bit s of `sides` says whether row target + s is ever read. In a coherent tree only one is.
struct Instruction {
  std::uint32_t test, low, high, target, sides;
};

// Rows are reused as soon as their last reader has run, which keeps the work area in the cache.
struct Program {
  Array<Instruction> instructions;
  std::vector<std::uint32_t> results;
  std::uint32_t rows;
};

Program schedule(const Diagram& diagram, const std::vector<Edge>& roots) {
  const BudgetPtr& budget = diagram.budget();
  Program program{Array<Instruction>(budget), {}, (diagram.variables() + 1) * 2};
  Array<std::uint32_t> row(diagram.size(), kNoEdge, budget);
  for (std::uint32_t i = 0; i <= diagram.variables(); ++i) row[i] = i * 2;
  std::vector<std::uint32_t> free_rows;
  Array<std::uint8_t> read(diagram.size(), 0, budget);
  const auto need = [&](Edge edge, unsigned sides) {
    read[edge >> 1] |= edge & 1 ? (sides >> 1) | ((sides & 1) << 1) : sides;
  };
  // Walking backwards, a node is first met at its last reader, and is met last where it is made.
  const auto claim = [&](Edge edge) {
    std::uint32_t& assigned = row[edge >> 1];
    if (assigned == kNoEdge && free_rows.empty()) {
      assigned = program.rows;
      program.rows += 2;
    } else if (assigned == kNoEdge) {
      assigned = free_rows.back();
      free_rows.pop_back();
    }
    return assigned + (edge & 1);
  };
  for (Edge root : roots) {
    diagram.require_root(root);
    program.results.push_back(claim(root));
    need(root, 1);
  }
  program.instructions.reserve(diagram.size());
  for (auto module = diagram.modules().rbegin(); module != diagram.modules().rend(); ++module) {
    for (std::uint32_t i = module->end; i-- > module->begin;) {
      if (row[i] == kNoEdge) continue;
      const Node& node = diagram[i * 2];
      program.instructions.push_back(
          {claim(module->items[node.level]), claim(node.low), claim(node.high), row[i], read[i]});
      need(module->items[node.level], 3);
      need(node.low, read[i]);
      need(node.high, read[i]);
      free_rows.push_back(row[i]);
    }
  }
  std::reverse(program.instructions.begin(), program.instructions.end());
  return program;
}

// One side of a node: target = yes * high + no * low. The target is never one of the operands.
struct Sum {
  std::uint32_t yes, high, no, low, target;
};

template <std::size_t Lanes>
inline void mix_rows(const double* __restrict yes, const double* __restrict high,
                     const double* __restrict no, const double* __restrict low,
                     double* __restrict target) {
  for (std::size_t i = 0; i < Lanes; ++i) target[i] = yes[i] * high[i] + no[i] * low[i];
}

FTREE_VECTORISED void execute_wide(const Sum* sum, const Sum* end, double* rows) {
  const auto row = [rows](std::uint32_t number) { return rows + std::size_t{number} * kLanes; };
  for (; sum != end; ++sum) {
    mix_rows<kLanes>(row(sum->yes), row(sum->high), row(sum->no), row(sum->low), row(sum->target));
  }
}

// The complements are stored separately, so that they fill no cache where they are not needed.
std::uint32_t storage_row(const Program& program, std::uint32_t row) {
  return (row >> 1) + (row & 1) * (program.rows / 2);
}

template <class Visit>
void for_each_sum(const Program& program, Visit visit) {
  const auto at = [&](std::uint32_t row) { return storage_row(program, row); };
  for (const Instruction& step : program.instructions) {
    for (std::uint32_t side = 0; side < 2; ++side) {
      if (!(step.sides >> side & 1)) continue;
      visit(Sum{at(step.test), at(step.high ^ side), at(step.test ^ 1), at(step.low ^ side),
                at(step.target + side)});
    }
  }
}

FTREE_VECTORISED void execute_slopes(const Instruction* step, const Instruction* end, double* rows,
                                     double* slopes) {
  const auto at = [](double* area, std::uint32_t row) { return area + std::size_t{row} * kLanes; };
  for (; step != end; ++step) {
    const double *high = at(rows, step->high), *not_high = at(rows, step->high ^ 1);
    const double *low = at(rows, step->low), *not_low = at(rows, step->low ^ 1);
    const double *yes = at(rows, step->test), *no = at(rows, step->test ^ 1);
    double result[kLanes];
    for (std::size_t i = 0; i < kLanes; ++i) {
      // This is high - low, in the form that keeps its digits near 0 and near 1 alike.
      const double gap = high[i] * not_low[i] - low[i] * not_high[i];
      result[i] = at(slopes, step->test)[i] * gap + yes[i] * at(slopes, step->high)[i] +
                  no[i] * at(slopes, step->low)[i];
    }
    for (std::size_t i = 0; i < kLanes; ++i) {
      at(slopes, step->target)[i] = result[i];
      at(slopes, step->target ^ 1)[i] = -result[i];
    }
    mix_rows<kLanes>(yes, high, no, low, at(rows, step->target));
    mix_rows<kLanes>(yes, not_high, no, not_low, at(rows, step->target ^ 1));
  }
}

}  // namespace

void evaluate(const Diagram& diagram, const std::vector<Edge>& roots, const double* q,
              const double* p, std::size_t cases, double* out) {
  const Program program = schedule(diagram, roots);
  const std::size_t lanes = cases < 4 ? 1 : kLanes;
  // Each row starts a cache line.
  Array<double> area(program.rows * lanes + 8, 0.0, diagram.budget());
  double* rows = area.data() + (0 - reinterpret_cast<std::uintptr_t>(area.data())) % 64 / 8;
  const auto row = [&](std::uint32_t number) {
    return rows + storage_row(program, number) * lanes;
  };
  std::fill_n(row(kTrue), lanes, 1.0);
  Array<Sum> sums(diagram.budget());
  if (lanes > 1) for_each_sum(program, [&](const Sum& sum) { sums.push_back(sum); });
  for (std::size_t first = 0; first < cases; first += lanes) {
    diagram.budget()->check();
    const std::size_t count = std::min(lanes, cases - first);
    for (std::uint32_t variable = 0; variable < diagram.variables(); ++variable) {
      std::copy_n(q + variable * cases + first, count, row(variable * 2 + 2));
      std::copy_n(p + variable * cases + first, count, row(variable * 2 + 3));
    }
    if (lanes > 1) {
      execute_wide(sums.data(), sums.data() + sums.size(), rows);
    } else {
      for_each_sum(program, [rows](const Sum& sum) {
        mix_rows<1>(rows + sum.yes, rows + sum.high, rows + sum.no, rows + sum.low,
                    rows + sum.target);
      });
    }
    for (std::size_t root = 0; root < roots.size(); ++root) {
      const double* result = row(program.results[root]);
      // Rounding can carry a sum a few units in the last place past 1.
      for (std::size_t i = 0; i < count; ++i)
        out[root * cases + first + i] = std::min(result[i], 1.0);
    }
  }
}

std::vector<double> likeliest(const Diagram& diagram, const std::vector<Edge>& edges,
                              const double* weights) {
  Array<double> best(diagram.size(), 0.0, diagram.budget());
  std::copy_n(weights, diagram.variables(), best.begin() + 1);
  // A complemented edge is true with nothing failed.
  const auto of = [&](Edge edge) { return edge & 1 ? 1.0 : best[edge >> 1]; };
  for (const Diagram::Module& module : diagram.modules()) {
    for (std::uint32_t i = module.begin; i < module.end; ++i) {
      const Node& node = diagram[i * 2];
      best[i] = std::max(of(node.low), of(module.items[node.level]) * of(node.high));
    }
  }
  std::vector<double> found;
  for (Edge edge : edges) found.push_back(best.at(edge >> 1));
  return found;
}

void slope(const Diagram& diagram, Edge root, const double* q, const double* p, const double* rates,
           std::size_t cases, double* out) {
  const Program program = schedule(diagram, {root});
  Array<double> rows(program.rows * kLanes, 0.0, diagram.budget());
  Array<double> slopes(program.rows * kLanes, 0.0, diagram.budget());
  std::fill_n(&rows[kLanes], kLanes, 1.0);
  const Instruction* begin = program.instructions.data();
  for (std::size_t first = 0; first < cases; first += kLanes) {
    diagram.budget()->check();
    const std::size_t count = std::min(kLanes, cases - first);
    for (std::size_t variable = 0; variable < diagram.variables(); ++variable) {
      const std::size_t row = (variable * 2 + 2) * kLanes, from = variable * cases + first;
      for (std::size_t i = 0; i < count; ++i) {
        rows[row + i] = q[from + i];
        rows[row + kLanes + i] = p[from + i];
        slopes[row + i] = rates[from + i];
        slopes[row + kLanes + i] = -rates[from + i];
      }
    }
    execute_slopes(begin, begin + program.instructions.size(), &rows[0], &slopes[0]);
    std::copy_n(&slopes[program.results[0] * kLanes], count, out + first);
  }
}

}  // namespace ftree
