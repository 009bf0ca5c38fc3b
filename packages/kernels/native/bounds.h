// Large systems of inequalities. src/bounds.ts documents each kernel.
#pragma once
#include <algorithm>

#include "lines.h"

namespace bounds {

// For numbers and for vectors of them. NaN stays NaN.
template <class T>
T outside(T at, T lower, T upper) {
  T raised = at < lower ? lower : at;
  return at - (raised > upper ? upper : raised);
}

inline void excessAlong(Call& call) {
  Value intervals = call.next("intervals");
  auto z = call.next("z").array();
  double t = call.next("t").number();
  auto h = call.next("h").array(z.size);
  auto out = call.next("out").array(z.size);
  auto sums = call.next("sums").array(2);
  auto lower = intervals.field("lower").array();
  require(lower.size == 1 || lower.size == z.size, "lower", "has the wrong length");
  auto upper = intervals.field("upper").array(lower.size);
  auto weights = intervals.field("weights").array(z.size);
  bool each = lower.size != 1;
  Vector squares = {}, slopes = {};
  size_t i = 0;
  for (; i + lanes <= z.size; i += lanes) {
    Vector low = each ? load(lower.data + i) : Vector{} + lower[0];
    Vector high = each ? load(upper.data + i) : Vector{} + upper[0];
    Vector along = load(h.data + i);
    Vector excess = outside(load(z.data + i) + t * along, low, high);
    Vector pull = load(weights.data + i) * excess;
    store(out.data + i, pull);
    squares += pull * excess;
    slopes += pull * along;
  }
  double square = total(squares), slope = total(slopes);
  for (; i < z.size; i++) {
    double excess = outside(z[i] + t * h[i], lower[each ? i : 0], upper[each ? i : 0]);
    out[i] = weights[i] * excess;
    square += out[i] * excess;
    slope += out[i] * h[i];
  }
  sums[0] += square;
  sums[1] += slope;
}

inline void dotSquares(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    auto v = call.next("v").array(lines.length);
    auto out = call.next("out").array(lines.count);
    for (size_t k = 0; k < lines.count; k++) {
      double sum = 0;
      lines[k].each([&](size_t i, double value) { sum += value * value * v[i]; });
      out[k] = sum;
    }
  });
}

inline void addSquares(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    auto factors = call.next("factors").array(lines.count);
    double* out = call.next("out").array(lines.length).data;
    for (size_t k = 0; k < lines.count; k++) {
      double factor = factors[k];
      lines[k].each([=](size_t i, double value) { out[i] += factor * value * value; });
    }
  });
}

inline void solveLower(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    bool across = call.next("across").flag();
    auto steps = call.next("steps").array(lines.count);
    auto x = call.next("x").array(lines.count);
    require(lines.length == lines.count, "x", "has the wrong length");
    for (size_t k = 0; k < lines.count; k++) {
      double rest = x[k];
      if (across) lines[k].each([&](size_t i, double value) { rest -= i < k ? value * x[i] : 0; });
      double found = x[k] = rest * steps[k];
      if (!across) lines[k].each([&](size_t i, double value) { x[i] -= i > k ? value * found : 0; });
    }
  });
}

inline void define(Exports& exports) {
  exports.add<excessAlong>("excessAlong");
  exports.add<dotSquares>("dotSquares");
  exports.add<addSquares>("addSquares");
  exports.add<solveLower>("solveLower");
}

}  // namespace bounds
