// Maps that see an entry through its magnitude. src/thresholds.ts documents each kernel.
#pragma once
#include <cmath>

#include "binding.h"

namespace thresholds {

// Calls `visit(j, magnitude, width)` for each entry, with the width known at compile time.
template <class Visit>
void eachEntry(size_t width, Span<double> x, Visit visit) {
  const double* at = x.data;
  if (width == 1) {
#pragma GCC ivdep
    for (size_t j = 0; j < x.size; j++) visit(j, std::fabs(at[j]), 1);
    return;
  }
  for (size_t j = 0; j < x.size / 2; j++)
    visit(j, std::sqrt(at[2 * j] * at[2 * j] + at[2 * j + 1] * at[2 * j + 1]), 2);
}

inline size_t countEntries(size_t width, Span<double> x) {
  require((width == 1 || width == 2) && x.size % width == 0, "width", "is out of range");
  return x.size / width;
}

template <class Cut>
void shorten(size_t width, Span<double> x, double* out, Cut cut) {
  eachEntry(width, x, [=](size_t j, double t, size_t known) {
    double loss = cut(t, j);
    for (size_t i = j * known; i < (j + 1) * known; i++) {
      double direction = known == 1 ? std::copysign(1.0, x[i]) : x[i] / t;
      out[i] = t <= loss ? 0 : x[i] - loss * direction;
    }
  });
}

inline void magnitudes(Call& call) {
  size_t width = call.next("width").count();
  auto x = call.next("x").array();
  double* out = call.next("out").array(countEntries(width, x)).data;
  eachEntry(width, x, [=](size_t j, double t, size_t) { out[j] = t; });
}

inline void shrinkWeighted(Call& call) {
  size_t width = call.next("width").count();
  double level = call.next("level").number();
  auto weights = call.next("weights").array();
  auto x = call.next("x").array();
  require(weights.size == countEntries(width, x), "weights", "has the wrong length");
  auto out = call.next("out").array(x.size);
  shorten(width, x, out.data, [=](double, size_t j) { return level * weights[j]; });
}

inline void shrinkSmoothedLp(Call& call) {
  size_t width = call.next("width").count();
  double p = call.next("p").number();
  double kappa = call.next("kappa").number();
  double epsilon = call.next("epsilon").number();
  auto x = call.next("x").array();
  countEntries(width, x);
  auto out = call.next("out").array(x.size);
  shorten(width, x, out.data, [=](double t, size_t) {
    if (p == 1 || !(t > kappa * epsilon)) return kappa * epsilon;
    for (double c = t / epsilon + 1, u = c;;) {
      double pull = p == 0.5 ? kappa / std::sqrt(u) : kappa * std::pow(u, p - 1);
      double fall = (u + pull - c) / (1 - (1 - p) * pull / u);
      if (!(fall > 1e-14 * u)) return epsilon * pull;
      u -= fall;
    }
  });
}

inline void smoothedPowers(Call& call) {
  size_t width = call.next("width").count();
  double power = call.next("power").number();
  double epsilon = call.next("epsilon").number();
  double inverse = 1 / call.next("unit").number();
  auto x = call.next("x").array();
  countEntries(width, x);
  double* out = call.next("out").array(x.size).data;
  double floor = (epsilon * inverse) * (epsilon * inverse);
  auto run = [=](auto raise) {
    eachEntry(width, x, [=](size_t j, double t, size_t known) {
      double value = raise((t * inverse) * (t * inverse) + floor);
      for (size_t i = j * known; i < (j + 1) * known; i++) out[i] = value;
    });
  };
  if (power == 0.5) run([](double base) { return std::sqrt(base); });
  else if (power == -0.5) run([](double base) { return 1 / std::sqrt(base); });
  else run([=](double base) { return std::pow(base, power); });
}

inline void define(Exports& exports) {
  exports.add<magnitudes>("magnitudes");
  exports.add<shrinkWeighted>("shrinkWeighted");
  exports.add<shrinkSmoothedLp>("shrinkSmoothedLp");
  exports.add<smoothedPowers>("smoothedPowers");
}

}  // namespace thresholds
