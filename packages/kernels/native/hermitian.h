// src/hermitian.ts documents each kernel.
#pragma once
#include <algorithm>
#include <vector>

#include "binding.h"
#include "simd.h"

namespace hermitian {

constexpr size_t mostSize = 1 << 24;

// Multiplies interleaved complex numbers by i.
inline Vector turned(Vector value) {
  Vector swapped, signs;
  for (size_t k = 0; k < lanes; k++) swapped[k] = value[k ^ 1];
  for (size_t k = 0; k < lanes; k++) signs[k] = k % 2 ? 1 : -1;
  return swapped * signs;
}

// One row of a left factor. `sign` is −1 where it is conjugated.
struct Row {
  const double* values;
  size_t size, stride;
  double sign;
};

// A stretch of `width` vectors of row·b, summed in registers.
template <size_t width>
inline void stretch(Row row, const double* b, size_t length, double* out) {
  Vector real[width] = {}, imaginary[width] = {};
  for (size_t k = 0; k < row.size; k++) {
    const double* factor = row.values + k * row.stride;
    for (size_t v = 0; v < width; v++) {
      Vector entries = load(b + k * length + v * lanes);
      real[v] += factor[0] * entries;
      imaginary[v] += factor[1] * entries;
    }
  }
  for (size_t v = 0; v < width; v++)
    store(out + v * lanes, real[v] + row.sign * turned(imaginary[v]));
}

inline void rowProduct(Row row, const double* b, size_t length, double* out) {
  size_t j = 0;
  for (; j + 4 * lanes <= length; j += 4 * lanes) stretch<4>(row, b + j, length, out + j);
  for (; j + lanes <= length; j += lanes) stretch<1>(row, b + j, length, out + j);
  for (; j < length; j += 2) {
    out[j] = out[j + 1] = 0;
    for (size_t k = 0; k < row.size; k++) {
      double re = row.values[k * row.stride], im = row.sign * row.values[k * row.stride + 1];
      out[j] += re * b[k * length + j] - im * b[k * length + j + 1];
      out[j + 1] += re * b[k * length + j + 1] + im * b[k * length + j];
    }
  }
}

inline void complexProducts(Call& call) {
  Value shape = call.next("shape");
  size_t rows = shape.field("rows").count(mostSize);
  size_t inner = shape.field("inner").count(mostSize);
  size_t length = 2 * shape.field("columns").count(mostSize);
  bool adjoint = shape.field("adjoint").flag();
  auto a = call.next("a").array();
  auto b = call.next("b").array();
  auto out = call.next("out").array();
  require(rows * length > 0 && out.size % (rows * length) == 0, "out", "has the wrong length");
  size_t count = out.size / (rows * length);
  require(a.size == 2 * count * rows * inner, "a", "has the wrong length");
  require(b.size == count * inner * length, "b", "has the wrong length");
  for (size_t matrix = 0; matrix < count; matrix++) {
    const double* left = a.data + 2 * matrix * rows * inner;
    for (size_t i = 0; i < rows; i++) {
      Row row = adjoint ? Row{left + 2 * i, inner, 2 * rows, -1}
                        : Row{left + 2 * i * inner, inner, 2, 1};
      rowProduct(row, b.data + matrix * inner * length, length,
                 out.data + (matrix * rows + i) * length);
    }
  }
}

// `work` holds the scaled pivot row, and i times it. With 1 added at the pivot's place, one update
// of whole vectors also puts the inverse's column where the eliminated one was. The pivots must be
// at most 1, or that sum would lose digits.
inline bool invert(size_t size, double* m, double* work) {
  size_t length = 2 * size;
  double *plain = work, *quarter = work + length;
  for (size_t k = 0; k < size; k++) {
    double* pivotRow = m + k * length;
    if (!(pivotRow[2 * k] > 0)) return false;
    double reciprocal = 1 / pivotRow[2 * k];
    pivotRow[2 * k] = 1;
    pivotRow[2 * k + 1] = 0;
    for (size_t j = 0; j < length; j++) plain[j] = pivotRow[j] *= reciprocal;
    plain[2 * k] += 1;
    for (size_t j = 0; j < length; j += 2) {
      quarter[j] = -plain[j + 1];
      quarter[j + 1] = plain[j];
    }
    for (double* row = m; row < m + size * length; row += length) {
      if (row == pivotRow) continue;
      double re = row[2 * k], im = row[2 * k + 1];
      size_t j = 0;
      for (; j + lanes <= length; j += lanes)
        store(row + j, load(row + j) - re * load(plain + j) - im * load(quarter + j));
      for (; j < length; j++) row[j] -= re * plain[j] + im * quarter[j];
    }
  }
  return true;
}

inline double invertShifted(Call& call) {
  size_t size = call.next("size").count(mostSize);
  double shift = call.next("shift").number();
  double factor = call.next("factor").number();
  auto matrices = call.next("matrices").array();
  size_t length = 2 * size * size, failures = 0;
  require(size > 0 && matrices.size % length == 0, "matrices", "has the wrong length");
  std::vector<double> work(4 * size);
  for (double* m = matrices.data; m < matrices.data + matrices.size; m += length) {
    double largest = 0;
    for (size_t i = 0; i < length; i += 2 * size + 2)
      largest = std::max(largest, shift + factor * m[i]);
    double scale = 1 / largest;
    for (size_t i = 0; i < length; i++) m[i] *= scale * factor;
    for (size_t i = 0; i < length; i += 2 * size + 2) m[i] += scale * shift;
    if (largest > 0 && invert(size, m, work.data())) {
      for (size_t i = 0; i < length; i++) m[i] *= scale;
    } else {
      std::fill(m, m + length, 0);
      failures++;
    }
  }
  return double(failures);
}

inline void define(Exports& exports) {
  exports.add<complexProducts>("complexProducts");
  exports.add<invertShifted>("invertShifted");
}

}  // namespace hermitian
