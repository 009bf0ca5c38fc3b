// Statistics of a matrix's columns. src/moments.ts documents the kernel.
#pragma once
#include <algorithm>
#include <vector>

#include "batch.h"

namespace moments {

// The outputs, of which `sums` and `products` may be null.
struct Moments {
  double *counts, *sums, *squares, *products;
  const double* v;
};

// Several columns at a time, as memory serves several streams faster than one.
template <size_t width, bool masked, class T>
void ofDense(const DenseLines<T>& lines, size_t from, const Adjustment& adjust, const Moments& out) {
  Vector sums[width] = {}, squares[width] = {}, products[width] = {};
  const T* values[width];
  double means[width];
  for (size_t c = 0; c < width; c++)
    values[c] = lines[from + c].values, means[c] = adjust.mean(from + c);
  const double* mask = adjust.mask.data;
  size_t i = 0;
  for (; i + lanes <= lines.length; i += lanes) {
    Vector part = out.v ? load(out.v + i) : Vector{};
#pragma GCC unroll 8
    for (size_t c = 0; c < width; c++) {
      Vector value = load(values[c] + i) - means[c];
      if (masked) value *= load(mask + i);
      sums[c] += value, squares[c] += value * value, products[c] += value * part;
    }
  }
  for (size_t c = 0; c < width; c++) {
    double sum = total(sums[c]), square = total(squares[c]), product = total(products[c]);
    for (size_t rest = i; rest < lines.length; rest++) {
      double value = adjust.weight(rest) * (values[c][rest] - means[c]);
      sum += value, square += value * value, product += out.v ? value * out.v[rest] : 0;
    }
    out.squares[from + c] = square;
    if (out.sums) out.sums[from + c] = sum;
    if (out.v) out.products[from + c] = product;
  }
}

template <bool masked, class T>
void along(const DenseLines<T>& lines, const Adjustment& adjust, const Moments& out) {
  constexpr size_t width = lanes == 8 ? 8 : 4;
  size_t j = 0;
  for (; j + width <= lines.count; j += width) ofDense<width, masked>(lines, j, adjust, out);
  for (; j < lines.count; j++) ofDense<1, masked>(lines, j, adjust, out);
  std::fill_n(out.counts, lines.count, adjust.kept(lines.length));
}

template <bool masked, class T>
void along(const SparseLines<T>& lines, const Adjustment& adjust, const Moments& out) {
  const double *mask = adjust.mask.data, *v = out.v;
  auto weight = [=](auto line, size_t k) { return masked ? mask[line.position(k)] : 1; };
  for (size_t j = 0; j < lines.count;) {
    // A mean is one column's own, so it cannot be taken from a whole batch.
    Batch batch(lines, j, adjust.means ? 1 : lines.count);
    double mean = adjust.mean(j);
    auto value = [=](auto line, size_t k) { return weight(line, k) * (line.values[k] - mean); };
    auto square = [=](auto line, size_t k) { return value(line, k) * value(line, k); };
    auto product = [=](auto line, size_t k) { return value(line, k) * v[line.position(k)]; };
    if (masked) batch.sum(weight, out.counts + j);
    else batch.sizes(out.counts + j);
    if (v) batch.sumAgainst(v, product, out.products + j);
    if (out.sums) batch.sum(value, out.sums + j);
    batch.sum(square, out.squares + j);
    j += batch.count;
  }
}

template <class Lines>
void across(const Lines& lines, const Adjustment& adjust, const Moments& out) {
  size_t width = lines.length;
  std::vector<double> zeros(adjust.means ? 0 : width), spare(out.sums && out.v ? 0 : 2 * width);
  const double* __restrict means = adjust.means ? adjust.means.data : zeros.data();
  double* __restrict sums = out.sums ? out.sums : spare.data();
  double* __restrict products = out.v ? out.products : spare.data() + width;
  double *__restrict counts = out.counts, *__restrict squares = out.squares;
  for (double* each : {counts, sums, squares, products}) std::fill_n(each, width, 0.0);
  for (size_t row = 0; row < lines.count; row++) {
    if (adjust.weight(row) == 0) continue;
    double factor = out.v ? out.v[row] : 0;
    lines[row].each([=](size_t j, double entry) {
      double value = entry - means[j];
      if (!Lines::dense) counts[j]++;
      sums[j] += value, squares[j] += value * value, products[j] += value * factor;
    });
  }
  if (Lines::dense) std::fill_n(counts, width, adjust.kept(lines.count));
}

inline void columnMoments(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    bool byRows = call.next("across").flag();
    size_t width = byRows ? lines.length : lines.count, height = byRows ? lines.count : lines.length;
    Adjustment adjust(call.next("adjustment"), width, height);
    Value given = call.next("out");
    const double* v = call.next("v").optional(height).data;
    Moments out{given.field("counts").array(width).data, given.field("sums").optional(width).data,
                given.field("squares").array(width).data,
                v ? given.field("products").array(width).data : nullptr, v};
    if (byRows) across(lines, adjust, out);
    else if (adjust.mask) along<true>(lines, adjust, out);
    else along<false>(lines, adjust, out);
  });
}

inline void define(Exports& exports) { exports.add<columnMoments>("columnMoments"); }

}  // namespace moments
