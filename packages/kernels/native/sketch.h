// Dense lines at a byte an entry. src/sketch.ts documents each kernel.
#pragma once
#include <algorithm>
#include <cmath>
#include <vector>

#include "lines.h"

namespace sketch {

// Rounds each value to a whole number of steps, at most `most`, and gives the step.
template <class T, class Code>
double quantise(const T* values, size_t size, double most, Code* codes) {
  Vector peaks = {};
  size_t i = 0;
  for (; i + lanes <= size; i += lanes) peaks = larger(peaks, larger(load(values + i), -load(values + i)));
  double peak = largest(peaks);
  for (; i < size; i++) peak = std::max(peak, std::abs(double(values[i])));
  bool tiny = peak < 1e-290;
  double inverse = tiny ? 0 : most / peak;
  for (i = 0; i < size; i++) codes[i] = Code(int32_t(values[i] * inverse + (most + 1.5)) - int32_t(most + 1));
  return tiny ? 2 * peak : peak / most;
}

inline void sketchLines(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    auto codes = call.next("codes").array<int8_t>(lines.count * lines.length);
    auto steps = call.next("steps").array(lines.count);
    require(lines.dense, "lines", "must be dense");
    for (size_t k = 0; k < lines.count; k++)
      steps[k] = quantise(lines[k].values, lines[k].size, 127, codes.data + k * lines.length);
  });
}

// Several lines at a time, as memory serves several streams faster than one.
template <size_t count>
void dotCodes(const int8_t* lines, const std::vector<int16_t>& v, double* out) {
  // So many products of a byte and a short fit in 32 bits.
  constexpr size_t run = 512;
  size_t length = v.size();
  std::fill_n(out, count, 0.0);
  for (size_t from = 0; from < length; from += run) {
    int32_t sums[count] = {};
    for (size_t i = from; i < std::min(from + run, length); i++) {
#pragma GCC unroll 4
      for (size_t k = 0; k < count; k++) sums[k] += int16_t(lines[k * length + i]) * v[i];
    }
    for (size_t k = 0; k < count; k++) out[k] += sums[k];
  }
}

inline double dotSketch(Call& call) {
  auto steps = call.next("steps").array();
  auto v = call.next("v").array();
  auto codes = call.next("codes").array<int8_t>(steps.size * v.size);
  auto out = call.next("out").array(steps.size);
  std::vector<int16_t> whole(v.size);
  double step = quantise(v.data, v.size, 32767, whole.data()), norm = 0;
  for (size_t i = 0; i < v.size; i++) norm += std::abs(v[i]);
  size_t k = 0;
  for (; k + 4 <= steps.size; k += 4) dotCodes<4>(codes.data + k * v.size, whole, out.data + k);
  for (; k < steps.size; k++) dotCodes<1>(codes.data + k * v.size, whole, out.data + k);
  for (k = 0; k < steps.size; k++) out[k] = out[k] * step * steps[k];
  return 0.501 * (norm + 127 * double(v.size) * step);
}

inline void define(Exports& exports) {
  exports.add<sketchLines>("sketchLines");
  exports.add<dotSketch>("dotSketch");
}

}  // namespace sketch
