// The separable penalty l1·|x| + ½·ridge·x², with x ≥ 0 if positive. See src/shrinkage.ts.
#pragma once
#include <algorithm>
#include <cmath>
#include <vector>

#include "binding.h"
#include "concave.h"
#include "shuffles.h"

struct Shrinkage {
  double l1, ridge;
  bool positive;

  explicit Shrinkage(const Value& penalty)
      : l1(penalty.field("l1").number()),
        ridge(penalty.field("ridge").number()),
        positive(penalty.field("positive").flag()) {}

  // The minimiser of ½·curvature·x² − pull·x + penalty(x).
  double minimise(double pull, double curvature) const {
    if (pull > l1) return (pull - l1) / (curvature + ridge);
    return pull < -l1 && !positive ? (pull + l1) / (curvature + ridge) : 0;
  }

  // How hard a gradient pulls an entry away from zero.
  double pull(double gradient) const { return positive ? -gradient : std::abs(gradient); }
  Vector pull(Vector gradient) const { return positive ? -gradient : larger(gradient, -gradient); }
};

// A Shrinkage that may be SCAD or lp, as the sweeps take it.
struct BentShrinkage : Shrinkage {
  double a, p;

  explicit BentShrinkage(const Value& penalty)
      : Shrinkage(penalty), a(orZero(penalty.field("a"))), p(orZero(penalty.field("p"))) {}

  double minimise(double pull, double curvature) const {
    if (a == 0 && p == 0) return Shrinkage::minimise(pull, curvature);
    double t = (positive ? std::max(pull, 0.0) : std::abs(pull)) / curvature;
    double size = p != 0 ? lpProx(l1 / curvature, p, t) : scadProx(l1, a, t, 1 / curvature);
    return size == 0 ? 0 : std::copysign(size, pull);
  }

 private:
  static double orZero(const Value& value) { return value.absent() ? 0 : value.number(); }
};

namespace shrinkage {

inline void shrink(Call& call) {
  Shrinkage penalty(call.next("penalty"));
  auto x = call.next("x").array();
  auto out = call.next("out").array(x.size);
  double lowest = penalty.positive ? -INFINITY : -penalty.l1, factor = 1 / (1 + penalty.ridge);
  for (size_t i = 0; i < x.size; i++) {
    double value = x[i];
    double kept = value > penalty.l1 ? value - penalty.l1 : value < lowest ? value + penalty.l1 : 0;
    out[i] = value == value ? kept * factor : value;
  }
}

inline void optimality(Call& call) {
  Shrinkage penalty(call.next("penalty"));
  auto x = call.next("x").array();
  auto g = call.next("gradient").array(x.size);
  auto weights = call.next("weights").optional(x.size);
  auto out = call.next("out").array(7);
  const Vector zero = {};
  Vector norm = {}, squares = {}, inner = {}, misfit = {}, pull = {}, worst = {}, weighted = {};
  for (size_t j = 0; j < x.size; j += lanes) {
    Vector value = loadFirst(x.data + j, x.size - j);
    Vector h = loadFirst(g.data + j, x.size - j) + penalty.ridge * value;
    Vector balance = value < 0 ? h - penalty.l1 : h + penalty.l1;
    Vector violation = value == 0 ? larger(penalty.pull(h) - penalty.l1, zero) : larger(balance, -balance);
    norm += larger(value, -value), squares += value * value, inner += h * value;
    misfit += violation * violation;
    pull = larger(pull, penalty.pull(h));
    worst = larger(worst, violation);
    if (weights) violation *= loadFirst(weights.data + j, x.size - j);
    weighted = larger(weighted, violation);
  }
  double found[] = {total(norm),   total(squares), total(inner),     total(misfit),
                    largest(pull), largest(worst), largest(weighted)};
  std::copy_n(found, 7, out.data);
}

inline double staleGradients(Call& call) {
  Shrinkage penalty(call.next("penalty"));
  Value drift = call.next("drift");
  double factor = drift.field("factor").number(), peak = drift.field("peak").number();
  Vector length = Vector{} + drift.field("length").number();
  auto g = call.next("gradient").array();
  auto doubts = call.next("doubts").array(g.size);
  auto weights = call.next("weights").array(g.size);
  auto entries = call.next("entries").array(g.size);
  auto out = call.next("out").array<int32_t>(g.size);
  require(g.size <= INT32_MAX, "gradient", "is too long");
  size_t count = 0;
  for (size_t j = 0; j < g.size; j += lanes) {
    size_t left = g.size - j;
    Vector gradient = factor * loadFirst(g.data + j, left), weight = loadFirst(weights.data + j, left);
    Vector reach = peak * roots(loadFirst(entries.data + j, left));
    Vector doubt = factor * loadFirst(doubts.data + j, left) + (reach < length ? reach : length);
    Vector margin = (penalty.l1 - penalty.pull(gradient)) * weight;
    storeFirst(g.data + j, gradient, left);
    storeFirst(doubts.data + j, doubt, left);
    eachBit(whereAbove(weight, Vector{}) & ~whereAbove(margin, doubt), j, [&](size_t stale) {
      out[count++] = int32_t(stale);
      doubts[stale] = 0;
    });
  }
  return double(count);
}

inline double strongestZeros(Call& call) {
  Shrinkage penalty(call.next("penalty"));
  auto x = call.next("x").array();
  auto g = call.next("gradient").array(x.size);
  auto weights = call.next("weights").array(x.size);
  double floor = call.next("floor").number();
  auto out = call.next("out").array<int32_t>();
  require(x.size <= INT32_MAX, "x", "is too long");
  if (out.size == 0) return 0;
  // Pairs of (−score, index), so that ascending order is best first with ties to the lowest index.
  std::vector<std::pair<double, int32_t>> best;
  double bar = -INFINITY;
  auto trim = [&] {
    std::nth_element(best.begin(), best.begin() + out.size - 1, best.end());
    best.resize(out.size);
    bar = -best.back().first;
  };
  for (size_t from = 0; from < x.size; from += lanes) {
    Vector pull = penalty.pull(loadFirst(g.data + from, x.size - from));
    Vector weight = loadFirst(weights.data + from, x.size - from), zero = {};
    Vector scores = (pull - penalty.l1) * weight;
    unsigned good = whereAbove(pull, zero + floor) & whereAbove(scores, zero + bar);
    eachBit(good & whereAbove(weight, zero), from, [&](size_t j) {
      if (x[j] != 0) return;
      best.emplace_back(-scores[j - from], int32_t(j));
      if (best.size() >= 2 * out.size) trim();
    });
  }
  if (best.size() > out.size) trim();
  std::sort(best.begin(), best.end(), [](auto a, auto b) { return a.second < b.second; });
  for (size_t k = 0; k < best.size(); k++) out[k] = best[k].second;
  return double(best.size());
}

inline void define(Exports& exports) {
  exports.add<shrink>("shrink");
  exports.add<optimality>("optimality");
  exports.add<staleGradients>("staleGradients");
  exports.add<strongestZeros>("strongestZeros");
}

}  // namespace shrinkage
