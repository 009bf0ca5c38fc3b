// src/fourier.ts documents each kernel.
#pragma once
#include "axes.h"
#include "binding.h"
#include "cosine.h"

namespace fourier {

using namespace transforms;

inline Axes readAxes(Call& call) {
  auto shape = call.next("shape");
  return Axes(shape, call.next("axes"));
}

inline void fourierLines(const Sheet& sheet, size_t origin, bool inverse, double scale,
                         const double* x, double* out) {
  auto plan = planFor<LineFft>(sheet.size);
  const size_t length = 2 * sheet.size;
  thread_local Scratch<double> scratch;
  sheet.eachLine(2, x, out, [&](const double* from, double* to) {
    if (origin == 0) return plan->run(from, to, inverse, scale);
    double* line = scratch.atLeast(length);
    std::rotate_copy(from, from + 2 * origin, from + length, line);
    plan->run(line, line, inverse, scale);
    std::rotate_copy(line, line + length - 2 * origin, line + length, to);
  });
}

inline void fourierSheet(const Sheet& sheet, bool centered, bool inverse, const double* x,
                         double* out) {
  const size_t size = sheet.size, origin = centered ? size / 2 : 0;
  const double scale = 1 / std::sqrt(double(size));
  if (!sheet.suitsTiles()) return fourierLines(sheet, origin, inverse, scale, x, out);
  auto plan = planFor<TileFft>(size);
  auto& [reads, writes] = Orders::ofThread();
  // The inverse transform is the forward one of the entries taken backward.
  Slots reading = reads.rolled(size, origin, inverse, plan->slots.data());
  Slots writing = writes.rolled(size, origin);
  sheet.eachTile({x, reading, writing, scale, out}, size, [&](Bundle* tile) { plan->run(tile); });
}

// Calls transform(sheet, from, to) for each listed axis. An entry has `unit` doubles.
template <class Transform>
void eachAxis(Axes axes, size_t unit, const double* x, double* out, Transform transform) {
  if (axes.entries() == 0) return;
  const size_t items = axes.takeBatch(), length = unit * axes.entries();
  for (size_t item = 0; item < items; item++, x += length, out += length) {
    const double* from = x;
    for (size_t axis = axes.rank; axis-- > 0;) {
      if (!axes.has(axis) || axes.sizes[axis] == 1) continue;
      size_t rows = axes.product(0, axis);
      transform(Sheet::packed(rows, axes.sizes[axis], unit * axes.after(axis)), from, out);
      from = out;
    }
    if (from != out) std::memmove(out, from, length * sizeof(double));
  }
}

inline void fourierAxes(const Axes& axes, bool centered, bool inverse, const double* x,
                        double* out) {
  eachAxis(axes, 2, x, out, [&](const Sheet& sheet, const double* from, double* to) {
    fourierSheet(sheet, centered, inverse, from, to);
  });
}

template <bool inverse>
void fft(Call& call) {
  Axes axes = readAxes(call);
  bool centered = call.next("centered").flag();
  auto x = call.next("x").array(2 * axes.entries());
  auto out = call.next("out").array(x.size);
  fourierAxes(axes, centered, inverse, x.data, out.data);
}

template <bool inverse>
void realFft(Call& call) {
  Axes axes = readAxes(call);
  const size_t last = axes.rank - 1;
  require(axes.rank > 0 && axes.has(last) && axes.sizes[last] > 0, "axes",
          "must hold the last axis");
  Axes half = axes;
  half.sizes[last] = axes.sizes[last] / 2 + 1;
  half.listed[last] = -1;
  Span<double> x, spectrum;
  if (!inverse) x = call.next("x").array(axes.entries());
  spectrum = call.next("spectrum").array(2 * half.entries());
  if (inverse) x = call.next("x").array(axes.entries());

  if (x.size == 0) return;
  RealRows rows(axes.product(0, last), axes.sizes[last]);
  if (!inverse) rows.forward(x.data, spectrum.data);
  fourierAxes(half, false, inverse, spectrum.data, spectrum.data);
  if (inverse) rows.inverse(spectrum.data, x.data);
}

inline void cosineAxes(const Axes& axes, bool inverse, const double* x, double* out) {
  eachAxis(axes, 1, x, out, [&](const Sheet& sheet, const double* from, double* to) {
    planFor<Cosine>(sheet.size)->run(sheet, inverse, from, to);
  });
}

template <bool inverse>
void dct(Call& call) {
  Axes axes = readAxes(call);
  auto x = call.next("x").array(axes.entries());
  auto out = call.next("out").array(x.size);
  cosineAxes(axes, inverse, x.data, out.data);
}

inline void addFiltered(Call& call) {
  auto gains = call.next("gains").array();
  require(gains.size % 2 == 0, "gains", "has the wrong length");
  double sign = call.next("conjugate").flag() ? -1 : 1;
  auto x = call.next("x").array(gains.size);
  auto out = call.next("out").array(gains.size);
  eachStep(0, gains.size / 2, [&](auto step, size_t k) {
    auto gain = step.readPairs(&gains[2 * k]);
    gain.im *= sign;
    step.writePairs(&out[2 * k], step.readPairs(&out[2 * k]) + step.readPairs(&x[2 * k]) * gain);
  });
}

inline void define(Exports& exports) {
  exports.add<addFiltered>("addFiltered");
  exports.add<fft<false>>("fft");
  exports.add<fft<true>>("inverseFft");
  exports.add<realFft<false>>("realFft");
  exports.add<realFft<true>>("inverseRealFft");
  exports.add<dct<false>>("dct");
  exports.add<dct<true>>("inverseDct");
}

}  // namespace fourier
