// The separable penalty l1·|x| + ½·ridge·x², with x ≥ 0 if positive. See src/shrinkage.ts.
#pragma once
#include <algorithm>
#include <cmath>
#include <vector>

#include "binding.h"
#include "concave.h"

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
  double norm = 0, squares = 0, inner = 0, misfit = 0, pull = 0, worst = 0, weighted = 0;
  for (size_t j = 0; j < x.size; j++) {
    // Most entries of a long vector are zero and satisfied.
    if (x[j] == 0 && penalty.pull(g[j]) <= std::min(pull, penalty.l1)) continue;
    double h = g[j] + penalty.ridge * x[j];
    double violation = x[j] == 0 ? std::max(penalty.pull(h) - penalty.l1, 0.0)
                                 : std::abs(h + std::copysign(penalty.l1, x[j]));
    norm += std::abs(x[j]), squares += x[j] * x[j], inner += h * x[j];
    misfit += violation * violation;
    pull = std::max(pull, penalty.pull(h));
    worst = std::max(worst, violation);
    weighted = std::max(weighted, weights ? violation * weights[j] : violation);
  }
  double found[] = {norm, squares, inner, misfit, pull, worst, weighted};
  std::copy_n(found, 7, out.data);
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
  for (size_t j = 0; j < x.size; j++) {
    double pull = penalty.pull(g[j]);
    if (!(pull > floor)) continue;
    double score = (pull - penalty.l1) * weights[j];
    if (!(score > bar) || x[j] != 0 || weights[j] == 0) continue;
    best.emplace_back(-score, int32_t(j));
    if (best.size() >= 2 * out.size) trim();
  }
  if (best.size() > out.size) trim();
  std::sort(best.begin(), best.end(), [](auto a, auto b) { return a.second < b.second; });
  for (size_t k = 0; k < best.size(); k++) out[k] = best[k].second;
  return double(best.size());
}

inline void define(Exports& exports) {
  exports.add<shrink>("shrink");
  exports.add<optimality>("optimality");
  exports.add<strongestZeros>("strongestZeros");
}

}  // namespace shrinkage
