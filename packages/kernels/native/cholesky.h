// A Cholesky factor that gains and loses rows. src/cholesky.ts documents each kernel.
#pragma once
#include <algorithm>
#include <cmath>
#include <vector>

#include "lines.h"
#include "square.h"

namespace cholesky {

constexpr size_t step = lanes == 8 ? 4 : 2;

// One step of forward substitution, for entries j … j + step − 1 of `height` vectors at once.
template <size_t height>
void substitute(const Square& factor, size_t j, double* first, size_t stride) {
  Vector sums[height][step] = {};
  size_t k = 0;
  for (; k + lanes <= j; k += lanes)
    for (size_t r = 0; r < height; r++)
      for (size_t c = 0; c < step; c++)
        sums[r][c] += load(first + r * stride + k) * load(factor[j + c] + k);
  for (size_t c = 0; c < step; c++) {
    const double* pivotRow = factor[j + c];
    double inverse = 1 / pivotRow[j + c];
    for (size_t r = 0; r < height; r++) {
      double* x = first + r * stride;
      double sum = total(sums[r][c]);
      for (size_t rest = k; rest < j + c; rest++) sum += x[rest] * pivotRow[rest];
      x[j + c] = (x[j + c] - sum) * inverse;
    }
  }
}

inline void substituteRest(const Square& factor, size_t from, size_t to, double* x) {
  for (size_t j = from; j < to; j++) x[j] = (x[j] - dotProduct(factor[j], x, j)) / factor[j][j];
}

inline void choleskyExtend(Call& call) {
  Square factor(call.next("factor"));
  size_t from = call.next("from").count(factor.size);
  Square matrix(call.next("matrix"));
  auto shifts = call.next("shifts").array(matrix.size);
  Selection select(call.next("select"), matrix.size);
  require(select.size >= factor.size, "select", "is too short");
  // A band of new rows stays in cache while the old rows stream past it.
  for (size_t top = from; top < factor.size; top += 32) {
    size_t bottom = std::min(factor.size, top + 32), whole = top / step * step;
    for (size_t i = top; i < bottom; i++) {
      const double* row = matrix[select[i]];
      for (size_t j = 0; j <= i; j++) factor[i][j] = row[select[j]];
    }
    for (size_t j = 0; j < whole; j += step) {
      size_t i = top;
      for (; i + 4 <= bottom; i += 4) substitute<4>(factor, j, factor[i], factor.stride);
      for (; i < bottom; i++) substitute<1>(factor, j, factor[i], 0);
    }
    for (size_t i = top; i < bottom; i++) {
      double* row = factor[i];
      substituteRest(factor, whole, i, row);
      row[i] = std::sqrt(shifts[select[i]] + std::max(0.0, row[i] - dotProduct(row, row, i)));
    }
  }
}

inline void choleskySolve(Call& call) {
  Square factor(call.next("factor"));
  double* x = call.next("x").array(factor.size).data;
  size_t whole = factor.size / step * step;
  for (size_t j = 0; j < whole; j += step) substitute<1>(factor, j, x, 0);
  substituteRest(factor, whole, factor.size, x);
  for (size_t end = factor.size; end > 0;) {
    size_t start = end >= 4 ? end - 4 : 0;
    for (size_t i = end; i-- > start;) {
      x[i] /= factor[i][i];
      for (size_t j = start; j < i; j++) x[j] -= x[i] * factor[i][j];
    }
    if (start == 0) break;
    const double *a = factor[start], *b = factor[start + 1], *c = factor[start + 2],
                 *d = factor[start + 3];
    double xa = x[start], xb = x[start + 1], xc = x[start + 2], xd = x[start + 3];
    for (size_t j = 0; j < start; j++) x[j] -= (xa * a[j] + xb * b[j]) + (xc * c[j] + xd * d[j]);
    end = start;
  }
}

// Moves `height` rows up by one and applies the rotations `from` to `to` to them. Each row is a
// serial chain, so several go together.
template <size_t height>
void rotate(const Square& factor, size_t top, size_t from, size_t to, const double* cosines,
            const double* sines, double* carried) {
  double carry[height];
  std::copy_n(carried, height, carry);
  for (size_t j = from; j < to; j++) {
    for (size_t r = 0; r < height; r++) {
      double next = factor[top + r + 1][j + 1];
      factor[top + r][j] = cosines[j] * carry[r] + sines[j] * next;
      carry[r] = cosines[j] * next - sines[j] * carry[r];
    }
  }
  std::copy_n(carry, height, carried);
}

inline void choleskyRemove(Call& call) {
  Square factor(call.next("factor"));
  size_t gone = checked(call.next("position").count(), factor.size), size = factor.size - 1;
  std::vector<double> cosines(size), sines(size);
  for (size_t top = gone; top < size; top += 8) {
    size_t height = std::min<size_t>(8, size - top), done = height == 8 ? top : gone;
    double carried[8];
    for (size_t r = 0; r < height; r++) {
      std::copy_n(factor[top + r + 1], gone, factor[top + r]);
      carried[r] = factor[top + r + 1][gone];
    }
    if (height == 8) rotate<8>(factor, top, gone, top, cosines.data(), sines.data(), carried);
    for (size_t r = 0, i = top; r < height; r++, i++) {
      rotate<1>(factor, i, done, i, cosines.data(), sines.data(), carried + r);
      double next = factor[i + 1][i + 1], radius = std::hypot(carried[r], next);
      cosines[i] = carried[r] / radius, sines[i] = next / radius;
      factor[i][i] = radius;
    }
  }
}

inline void define(Exports& exports) {
  exports.add<choleskyExtend>("choleskyExtend");
  exports.add<choleskySolve>("choleskySolve");
  exports.add<choleskyRemove>("choleskyRemove");
}

}  // namespace cholesky
