// Proximal maps. src/proximal.ts documents each kernel.
#pragma once
#include <algorithm>
#include <cmath>

#include "binding.h"

namespace proximal {

inline double between(double value, double low, double high) {
  value = value < low ? low : value;
  return value > high ? high : value;
}

inline void clip(Call& call) {
  auto lower = call.next("lower").array();
  auto upper = call.next("upper").array(lower.size);
  auto x = call.next("x").array();
  auto out = call.next("out").array(x.size);
  if (lower.size == 1) {
    double low = lower[0], high = upper[0];
    for (size_t i = 0; i < x.size; i++) out[i] = between(x[i], low, high);
    return;
  }
  require(lower.size == x.size, "lower", "has the wrong length");
  for (size_t i = 0; i < x.size; i++) out[i] = between(x[i], lower[i], upper[i]);
}

template <class Size>
void shrinkEach(Size size, double threshold, const double* x, double* out, size_t runs) {
#pragma GCC ivdep
  for (size_t run = 0; run < runs; run++) {
    double squares = 0;
    for (size_t i = 0; i < size; i++) squares += x[run * size + i] * x[run * size + i];
    // The quotient is NaN for 0/0, which the comparison turns into 0.
    double factor = 1 - threshold / std::sqrt(squares);
    factor = factor > 0 ? factor : 0;
    for (size_t i = 0; i < size; i++) out[run * size + i] = factor * x[run * size + i];
  }
}

inline void shrinkRuns(Call& call) {
  size_t size = call.next("size").count();
  double threshold = call.next("threshold").number();
  auto x = call.next("x").array();
  require(size > 0 && x.size % size == 0, "x", "has the wrong length");
  auto out = call.next("out").array(x.size);
  auto run = [&](auto known) { shrinkEach(known, threshold, x.data, out.data, x.size / size); };
  if (size == 2) run(std::integral_constant<size_t, 2>());
  else if (size == 3) run(std::integral_constant<size_t, 3>());
  else run(size);
}

inline void denoiseLine(Call& call) {
  double weight = call.next("weight").number();
  auto steps = call.next("steps").array();
  size_t n = steps.size;
  auto x = call.next("x").array(n);
  auto out = call.next("out").array(n);
  double* knot = call.next("work").array(8 * n).data;
  double *slope = knot + 2 * n, *offset = knot + 4 * n, *low = knot + 6 * n, *high = knot + 7 * n;
  if (n == 0) return;
  for (size_t k = 0, left = n, right = n - 1; k < n; k++) {
    double before = k > 0 ? weight : 0, level = k + 1 < n ? weight : 0;
    double a = 1 / steps[k], b = -a * x[k] - before, c = a, d = -a * x[k] + before;
    for (; left <= right && a * knot[left] + b <= -level; left++)
      a += slope[left], b += offset[left];
    for (; left <= right && c * knot[right] + d >= level; right--)
      c -= slope[right], d -= offset[right];
    left--, right++;
    knot[left] = low[k] = (-level - b) / a, slope[left] = a, offset[left] = b + level;
    knot[right] = high[k] = (level - d) / c, slope[right] = -c, offset[right] = level - d;
  }
  double z = low[n - 1];
  for (size_t k = n; k-- > 0;) out[k] = z = std::max(low[k], std::min(z, high[k]));
}

inline void define(Exports& exports) {
  exports.add<clip>("clip");
  exports.add<shrinkRuns>("shrinkRuns");
  exports.add<denoiseLine>("denoiseLine");
}

}  // namespace proximal
