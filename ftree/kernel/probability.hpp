// Probabilities from a diagram. Each variable comes with both q = P(true) and p = P(false). Every
// result is a sum of their products, so no digits are lost by subtracting from 1.
#pragma once

#include "diagram.hpp"

namespace ftree {

// Evaluates `cases` probability vectors. `q` and `p` hold one row of cases for each
// variable; `out` receives one row for each root.
void evaluate(const Diagram& diagram, const std::vector<Edge>& roots, const double* q,
              const double* p, std::size_t cases, double* out);

// For each case, the rate at which P(root) moves when each variable's P(true) moves at its rate.
void slope(const Diagram& diagram, Edge root, const double* q, const double* p, const double* rates,
           std::size_t cases, double* out);

// For each of `edges`, the largest product of weights over the sets of variables that make its
// uncomplemented form true.
std::vector<double> likeliest(const Diagram& diagram, const std::vector<Edge>& edges,
                              const double* weights);

// Writes three numbers for each variable: P(root | it is true), P(root | it is false), and their
// difference, which is computed separately so that it keeps its digits when the two are close.
void condition(const Diagram& diagram, Edge root, const double* q, const double* p, double* out);

}  // namespace ftree
