#include "family.hpp"

#include <algorithm>
#include <cmath>

namespace ftree {

namespace {

// Numbers of sets by size, for sizes from `first` on, each `width` digits of 32 bits.
struct Counts {
  std::size_t first, sizes, width;
  Array<std::uint32_t> digits;

  std::uint32_t* at(std::size_t size) { return &digits[(size - first) * width]; }
  const std::uint32_t* at(std::size_t size) const { return &digits[(size - first) * width]; }

  // Adds `other` times `factor` times 2^(32 offset), with its sizes raised by `shift`.
  void add(const Counts& other, std::size_t shift, std::uint32_t factor, std::size_t offset) {
    if (factor == 0 || other.sizes == 0) return;
    std::uint32_t* target = at(other.first + shift);
    const std::uint32_t* source = other.digits.data();
    if (width == 1 && other.width == 1) {
      for (std::size_t i = 0; i < other.sizes; ++i) target[i] += source[i] * factor;
      return;
    }
    for (std::size_t i = 0; i < other.sizes; ++i, target += width, source += other.width) {
      std::uint64_t carry = 0;
      for (std::size_t digit = 0; digit + offset < width && (carry || digit < other.width);
           ++digit) {
        carry += target[digit + offset];
        if (digit < other.width) carry += std::uint64_t{source[digit]} * factor;
        target[digit + offset] = static_cast<std::uint32_t>(carry);
        carry >>= 32;
      }
    }
  }
};

// log2(2^a + 2^b), which sizes the digits.
double bits_of_sum(double a, double b) {
  return std::max(a, b) + std::log2(1 + std::exp2(-std::abs(a - b)));
}

}  // namespace

Family::Family(std::uint32_t elements, Array<Node> nodes, Edge root, const BudgetPtr& budget)
    : elements_(elements), budget_(budget), nodes_(std::move(nodes)), root_(root) {
  Array<Edge> renumbered(nodes_.size(), 0, budget_);
  renumbered[root >> 1] = 1;
  for (std::size_t i = nodes_.size(); i-- > 1;) {
    if (!renumbered[i]) continue;
    const Node& node = nodes_[i];
    renumbered[node.low >> 1] = renumbered[node.high >> 1] = 1;
    if (folded(node)) renumbered[inner(node) >> 1] = 1;
  }
  const auto moved = [&](Edge edge) { return edge <= kTrue ? edge : renumbered[edge >> 1]; };
  std::uint32_t kept = 1;
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    if (!renumbered[i]) continue;
    const Node node = nodes_[i];
    const Level item = folded(node) ? elements_ + moved(inner(node)) : node.level;
    nodes_[kept] = {item, moved(node.low), moved(node.high)};
    renumbered[i] = kept++ * 2;
  }
  nodes_.resize(kept);
  nodes_.shrink_to_fit();
  root_ = moved(root);
}

std::vector<std::pair<std::uint32_t, std::vector<std::uint32_t>>> Family::count_by_order() const {
  const std::size_t places = nodes_.size() + 1;
  Array<std::uint32_t> last_reader(places, 0, budget_);
  for (std::uint32_t i = 1; i < nodes_.size(); ++i) {
    const Node& node = nodes_[i];
    last_reader[place(node.low)] = last_reader[place(node.high)] = i;
    if (folded(node)) last_reader[place(inner(node))] = i;
  }
  Array<std::unique_ptr<Counts>> counts(places, budget_);
  Array<double> bits(places, 0.0, budget_);
  const auto zeros = [&](std::size_t first, std::size_t sizes, std::size_t width) {
    return std::make_unique<Counts>(
        Counts{first, sizes, width, Array<std::uint32_t>(sizes * width, 0, budget_)});
  };
  counts[kFalse] = zeros(0, 0, 1);
  counts[kTrue] = zeros(0, 1, 1);
  const std::unique_ptr<Counts> single = zeros(1, 1, 1);
  counts[kTrue]->digits[0] = single->digits[0] = 1;
  for (std::uint32_t i = 1; i < nodes_.size(); ++i) {
    const Node& node = nodes_[i];
    const Counts& low = *counts[place(node.low)];
    const Counts* a = folded(node) ? counts[place(inner(node))].get() : single.get();
    const Counts* b = counts[place(node.high)].get();
    if (a->digits.size() > b->digits.size()) std::swap(a, b);
    std::size_t first = a->first + b->first, end = first + a->sizes + b->sizes - 1;
    double size = bits[place(node.high)] + (folded(node) ? bits[place(inner(node))] : 0);
    if (node.low != kFalse) {
      first = std::min(first, low.first);
      end = std::max(end, low.first + low.sizes);
      size = bits_of_sum(size, bits[place(node.low)]);
    }
    bits[i + 1] = size;
    counts[i + 1] = zeros(first, end - first, static_cast<std::size_t>((size + 1) / 32) + 1);
    Counts& sum = *counts[i + 1];
    if (sum.digits.size() > 256) budget_->check();
    budget_->check_at(i);
    sum.add(low, 0, 1, 0);
    for (std::size_t order = a->first; order < a->first + a->sizes; ++order) {
      for (std::size_t digit = 0; digit < a->width; ++digit) {
        sum.add(*b, order, a->at(order)[digit], digit);
      }
    }
    for (Edge child : {node.low, node.high, folded(node) ? inner(node) : kFalse}) {
      if (child > kTrue && last_reader[place(child)] == i) counts[place(child)].reset();
    }
  }
  const Counts& all = *counts[place(root_)];
  std::vector<std::pair<std::uint32_t, std::vector<std::uint32_t>>> result;
  for (std::size_t order = all.first; order < all.first + all.sizes; ++order) {
    std::vector<std::uint32_t> number(all.at(order), all.at(order) + all.width);
    while (!number.empty() && number.back() == 0) number.pop_back();
    if (!number.empty()) result.push_back({static_cast<std::uint32_t>(order), std::move(number)});
  }
  return result;
}

std::vector<Element> Family::support() const {
  std::vector<bool> present(elements_);
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    if (!folded(nodes_[i])) present[nodes_[i].level] = true;
  }
  std::vector<Element> result;
  for (Element element = 0; element < elements_; ++element) {
    if (present[element]) result.push_back(element);
  }
  return result;
}

Array<double> Family::totals(const double* weights) const {
  budget_->check();
  Array<double> sum(nodes_.size() + 1, 0.0, budget_);
  sum[kTrue] = 1;
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    const Node& node = nodes_[i];
    const double item = folded(node) ? sum[place(inner(node))] : weights[node.level];
    sum[i + 1] = item * sum[place(node.high)] + sum[place(node.low)];
  }
  return sum;
}

double Family::total(const double* weights) const { return totals(weights)[place(root_)]; }

void Family::total_by_element(const double* weights, double* out) const {
  const Array<double> sum = totals(weights);
  Array<double> above(sum.size(), 0.0, budget_);
  above[place(root_)] = 1;
  std::fill_n(out, elements_, 0.0);
  for (std::size_t i = nodes_.size(); i-- > 1;) {
    const Node& node = nodes_[i];
    const double around = above[i + 1] * sum[place(node.high)];
    const double item = folded(node) ? sum[place(inner(node))] : weights[node.level];
    above[place(node.low)] += above[i + 1];
    above[place(node.high)] += above[i + 1] * item;
    if (folded(node)) {
      above[place(inner(node))] += around;
    } else {
      out[node.level] += around * item;
    }
  }
}

double Family::total_touching(const double* weights, const std::vector<Element>& group) const {
  budget_->check();
  std::vector<bool> member(elements_);
  for (Element element : group) member.at(element) = true;
  struct Split {
    double outside, touching;
  };
  Array<Split> sum(nodes_.size() + 1, Split{0, 0}, budget_);
  sum[kTrue].outside = 1;
  for (std::size_t i = 1; i < nodes_.size(); ++i) {
    const Node& node = nodes_[i];
    const Split item = folded(node)         ? sum[place(inner(node))]
                       : member[node.level] ? Split{0, weights[node.level]}
                                            : Split{weights[node.level], 0};
    const Split &high = sum[place(node.high)], &low = sum[place(node.low)];
    sum[i + 1] = {item.outside * high.outside + low.outside,
                  item.touching * (high.outside + high.touching) + item.outside * high.touching +
                      low.touching};
  }
  return sum[place(root_)].touching;
}

}  // namespace ftree
