// The rows or columns of a stored matrix. src/lines.ts describes the layout.
#pragma once
#include "binding.h"
#include "simd.h"

template <class T>
struct DenseLine {
  const T* values;
  size_t size;

  double dot(const double* v) const { return dotProduct(values, v, size); }
  void addTo(double factor, double* out) const { addScaled(factor, values, out, size); }
  template <class Visit>
  void each(Visit visit) const {
    for (size_t i = 0; i < size; i++) visit(i, double(values[i]));
  }
};

template <class T>
struct SparseLine {
  const T* values;
  const int32_t* indices;
  size_t size;
  uint32_t first;
  size_t length;

  size_t position(size_t k) const { return checked(uint32_t(indices[k]) - first, length); }

  double dot(const double* v) const {
    double sum = 0;
    size_t k = 0;
    if (size >= 8) {
      double a = 0, b = 0, c = 0;
      for (; k + 4 <= size; k += 4) {
        sum += values[k] * v[position(k)];
        a += values[k + 1] * v[position(k + 1)];
        b += values[k + 2] * v[position(k + 2)];
        c += values[k + 3] * v[position(k + 3)];
      }
      sum = (sum + a) + (b + c);
    }
    for (; k < size; k++) sum += values[k] * v[position(k)];
    return sum;
  }

  void addTo(double factor, double* out) const {
    each([=](size_t i, double value) { out[i] += factor * value; });
  }

  template <class Visit>
  void each(Visit visit) const {
#pragma GCC unroll 4
    for (size_t k = 0; k < size; k++) visit(position(k), double(values[k]));
  }

  // For a line that is to be read out of order. The processor foresees the rest.
  void prefetch() const {
    for (size_t k = 0; k < size && k < 64; k += 16) {
      __builtin_prefetch(indices + k);
      __builtin_prefetch(values + k);
      __builtin_prefetch(values + k + 8);
    }
  }
};

template <class T>
struct DenseLines {
  static constexpr bool dense = true;
  using Entry = T;
  size_t count, length, stride;
  const T* values;

  DenseLines(const Value& lines, size_t count, size_t length) : count(count), length(length) {
    auto all = lines.field("values").array<T>();
    size_t offset = lines.field("offset").count(size_t(1) << 40);
    stride = lines.field("stride").count(INT32_MAX);
    bool empty = count == 0 || length == 0;
    require(empty || offset + (count - 1) * stride + length <= all.size, "values", "is too short");
    if (empty) offset = stride = 0;
    values = all.data + offset;
  }

  DenseLine<T> operator[](size_t k) const { return {values + k * stride, length}; }
};

template <class T>
struct SparseLines {
  static constexpr bool dense = false;
  using Entry = T;
  size_t count, length;
  uint32_t first;
  Span<T> values;
  Span<int32_t> indices;
  Span<uint32_t> starts, ends;

  SparseLines(const Value& lines, size_t count, size_t length)
      : count(count),
        length(length),
        first(lines.field("first").count(INT32_MAX)),
        values(lines.field("values").array<T>()),
        indices(lines.field("indices").array<int32_t>(values.size)),
        starts(lines.field("starts").array<uint32_t>(count)),
        ends(lines.field("ends").array<uint32_t>(count)) {}

  SparseLine<T> operator[](size_t k) const {
    size_t start = starts[k], end = ends[k];
    require(start <= end && end <= values.size, "a line", "lies outside its values");
    return {values.data + start, indices.data + start, end - start, first, length};
  }
};

// Calls `use` with the one of the four kinds of lines that the argument is.
template <class Use>
auto withLines(const Value& lines, Use use) {
  size_t count = lines.field("count").count(INT32_MAX);
  size_t length = lines.field("length").count(INT32_MAX);
  bool single = lines.field("values").holds<float>();
  if (lines.field("indices").absent()) {
    return single ? use(DenseLines<float>(lines, count, length))
                  : use(DenseLines<double>(lines, count, length));
  }
  return single ? use(SparseLines<float>(lines, count, length))
                : use(SparseLines<double>(lines, count, length));
}

// Chosen indices below `bound`; all of them, in order, where the argument is absent.
struct Selection {
  Span<int32_t> chosen;
  size_t size, bound;

  Selection(const Value& value, size_t bound)
      : chosen(value.absent() ? Span<int32_t>{} : value.array<int32_t>()),
        size(chosen ? chosen.size : bound),
        bound(bound) {}

  size_t operator[](size_t k) const { return chosen ? checked(chosen[k], bound) : k; }
};

// Turns stored columns a into scale·mask∘(a − mean), without a copy.
struct Adjustment {
  Span<double> means, scales, mask;

  Adjustment(const Value& value, size_t columns, size_t rows)
      : means(value.field("means").optional(columns)),
        scales(value.field("scales").optional(columns)),
        mask(value.field("mask").optional(rows)) {}

  double mean(size_t k) const { return means ? means[k] : 0; }
  double scale(size_t k) const { return scales ? scales[k] : 1; }
  double weight(size_t row) const { return mask ? mask[row] : 1; }
  double kept(size_t rows) const { return mask ? dotProduct(mask.data, mask.data, rows) : rows; }
};
