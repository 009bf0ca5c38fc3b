// src/wavelets.ts documents each kernel.
#pragma once
#include "axes.h"
#include "binding.h"
#include "tiles.h"

namespace wavelets {

using namespace transforms;

// One level on one line, whose entries are doubles, or bundles of many lines.
class Filters {
 public:
  static constexpr size_t mostTaps = 8;

  explicit Filters(Span<double> filter) : taps(filter.size) {
    require(taps == 2 || taps == 4 || taps == 8, "filter", "has the wrong length");
    std::copy_n(filter.data, taps, low);
    for (size_t t = 0; t < taps; t++) high[t] = t % 2 ? -low[taps - 1 - t] : low[taps - 1 - t];
  }

  // `from` has room for `mostTaps` more entries, and is overwritten.
  template <class T>
  void run(bool inverse, size_t size, T* from, T* to) const {
    if (taps == 2) return inverse ? merge<2>(size, from, to) : split<2>(size, from, to);
    if (taps == 4) return inverse ? merge<4>(size, from, to) : split<4>(size, from, to);
    return inverse ? merge<8>(size, from, to) : split<8>(size, from, to);
  }

 private:
  template <size_t count, class T>
  __attribute__((noinline)) void split(size_t size, T* __restrict x, T* __restrict out) const {
    const size_t pairs = size / 2;
    if (size % 2) out[pairs] = x[size - 1];
    for (size_t t = 0; t + 2 < count; t++) x[2 * pairs + t] = x[t];
    for (size_t k = 0; k < pairs; k++) {
      T coarse = x[2 * k] * low[0], detail = x[2 * k] * high[0];
#pragma GCC unroll 8
      for (size_t t = 1; t < count; t++) {
        coarse = coarse + x[2 * k + t] * low[t];
        detail = detail + x[2 * k + t] * high[t];
      }
      out[k] = coarse;
      out[size - pairs + k] = detail;
    }
  }

  template <size_t count, class T>
  __attribute__((noinline)) void merge(size_t size, const T* __restrict coarse,
                                       T* __restrict x) const {
    const size_t pairs = size / 2, wrapping = std::min(pairs, count / 2 - 1);
    const T* detail = coarse + size - pairs;
    auto join = [&](size_t k, auto earlier) __attribute__((always_inline)) {
      T even = T(), odd = T();
#pragma GCC unroll 4
      for (size_t t = 0; t < count; t += 2) {
        size_t j = earlier(t / 2);
        even = even + coarse[j] * low[t] + detail[j] * high[t];
        odd = odd + coarse[j] * low[t + 1] + detail[j] * high[t + 1];
      }
      x[2 * k] = even;
      x[2 * k + 1] = odd;
    };
    for (size_t k = 0; k < wrapping; k++)
      join(k, [&](size_t back) { return (k + count * pairs - back) % pairs; });
    for (size_t k = wrapping; k < pairs; k++) join(k, [&](size_t back) { return k - back; });
    if (size % 2) x[size - 1] = coarse[pairs];
  }

  size_t taps;
  double low[mostTaps], high[mostTaps];
};

class Transform {
 public:
  Transform(Value plan, bool inverse)
      : axes(plan.field("shape"), plan.field("axes")),
        filters(plan.field("filter").array()),
        levels(plan.field("levels").count(31)),
        inverse(inverse) {
    require(levels > 0, "levels", "is out of range");
    auto shifts = plan.field("shifts").array<int32_t>(axes.count);
    for (size_t axis = 0; axis < axes.rank; axis++) {
      int64_t size = std::max<size_t>(axes.sizes[axis], 1);
      origins[axis] = axes.has(axis) ? (size - shifts[axes.listed[axis]] % size) % size : 0;
    }
  }

  size_t entries() const { return axes.entries(); }

  void run(const double* x, double* out) {
    if (entries() == 0) return;
    const size_t items = axes.takeBatch(), length = entries();
    for (size_t item = 0; item < items; item++, x += length, out += length) {
      if (x != out) std::memmove(out, x, length * sizeof(double));
      for (size_t k = 0; k < levels; k++) runLevel(inverse ? levels - 1 - k : k, out);
    }
  }

 private:
  void runLevel(size_t level, double* data) {
    for (size_t axis = 0; axis < axes.rank; axis++)
      corner[axis] = ((axes.sizes[axis] - 1) >> (axes.has(axis) ? level : 0)) + 1;
    for (size_t axis = 0; axis < axes.rank; axis++) {
      if (!axes.has(axis) || corner[axis] == 1) continue;
      // The corner is in one piece from the last axis that it cuts short, if that is a later one.
      size_t cut = axes.rank - 1;
      while (cut > axis && corner[cut] == axes.sizes[cut]) cut--;
      const size_t step = axes.after(axis);
      const Sheet sheet = {axis ? corner[axis - 1] : 1, axes.sizes[axis] * step, corner[axis], step,
                           cut > axis ? corner[cut] * axes.after(cut) : step};
      eachSheet(sheet, axis, cut, 0, level ? 0 : origins[axis], data);
    }
  }

  // Walks the axes from `depth` up to `cut` that the sheet along `axis` does not span.
  __attribute__((noinline)) void eachSheet(const Sheet& sheet, size_t axis, size_t cut,
                                           size_t depth, size_t origin, double* data) const {
    while (depth == axis || depth + 1 == axis) depth++;
    if (depth >= cut)
      return sheet.suitsTiles() ? runTiles(sheet, origin, data) : runLines(sheet, origin, data);
    for (size_t i = 0; i < corner[depth]; i++)
      eachSheet(sheet, axis, cut, depth + 1, origin, data + i * axes.after(depth));
  }

  void runTiles(const Sheet& sheet, size_t origin, double* data) const {
    auto& [reads, writes] = Orders::ofThread();
    const size_t size = sheet.size, result = size + Filters::mostTaps;
    Slots reading = reads.rolled(size, inverse ? 0 : origin);
    Slots writing = writes.rolled(size, inverse ? origin : 0);
    sheet.eachPanel(result + size, [&](Panel panel) {
      sheet.read(data, reading, panel);
      for (size_t k = 0; k < panel.count; k++)
        filters.run(inverse, size, panel[k], panel[k] + result);
      panel.data += result;
      sheet.write(panel, writing, 1, data);
    });
  }

  void runLines(const Sheet& sheet, size_t origin, double* data) const {
    thread_local Scratch<double> scratch;
    const size_t size = sheet.size;
    double* spare = scratch.atLeast(size + Filters::mostTaps);
    sheet.eachLine(1, data, data, [&](const double*, double* line) {
      std::rotate_copy(line, line + (inverse ? 0 : origin), line + size, spare);
      filters.run(inverse, size, spare, line);
      if (!inverse || origin == 0) return;
      std::copy_n(line, size, spare);
      std::rotate_copy(spare, spare + size - origin, spare + size, line);
    });
  }

  Axes axes;
  Filters filters;
  size_t levels;
  bool inverse;
  // Along each axis: the entry that the shift brings first, and the length that this level splits.
  size_t origins[Axes::most], corner[Axes::most];
};

template <bool inverse>
void wavelet(Call& call) {
  Transform transform(call.next("plan"), inverse);
  auto x = call.next("x").array(transform.entries());
  auto out = call.next("out").array(x.size);
  transform.run(x.data, out.data);
}

inline void define(Exports& exports) {
  exports.add<wavelet<false>>("wavelet");
  exports.add<wavelet<true>>("inverseWavelet");
}

}  // namespace wavelets
