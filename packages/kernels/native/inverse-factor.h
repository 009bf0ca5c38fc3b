// The factorised sparse inverse of a banded matrix. src/inverse-factor.ts documents each kernel.
#pragma once
#include <algorithm>
#include <cmath>
#include <vector>

#include "binding.h"
#include "simd.h"

namespace inverse_factor {

struct Pattern {
  int64_t order, channels, width;
  size_t size;

  explicit Pattern(Call& call) {
    Value pattern = call.next("pattern");
    order = pattern.field("order").count(8);
    channels = pattern.field("channels").count(1 << 10);
    width = pattern.field("width").count(1 << 30);
    require(channels > 0 && width > 0, "pattern", "is out of range");
    size = 2 * order * (order + 1) + 1;
  }

  int64_t up(size_t k) const { return order - int64_t(k) / (2 * order + 1); }
  int64_t right(size_t k) const { return int64_t(k) % (2 * order + 1) - order; }
};

// Solves a system in each lane. `matrix` holds the lower triangle by rows, and is overwritten.
inline void solveForLast(size_t size, Vector* matrix, Vector* inverses, Vector* solution) {
  for (size_t u = 0; u < size; u++) {
    Vector* row = matrix + u * (u + 1) / 2;
    Vector pivot = row[u];
    for (size_t v = 0; v < u; v++) {
      const Vector* other = matrix + v * (v + 1) / 2;
      Vector sums[4] = {};
      size_t k = 0;
      for (; k + 4 <= v; k += 4)
        for (size_t s = 0; s < 4; s++) sums[s] += row[k + s] * other[k + s];
      for (; k < v; k++) sums[0] += row[k] * other[k];
      row[v] = (row[v] - ((sums[0] + sums[1]) + (sums[2] + sums[3]))) * inverses[v];
      pivot -= row[v] * row[v];
    }
    for (size_t lane = 0; lane < lanes; lane++) {
      double diagonal = row[u][lane] > 0 ? row[u][lane] : 1;
      inverses[u][lane] = 1 / std::sqrt(pivot[lane] > 1e-14 * diagonal ? pivot[lane] : diagonal);
    }
    solution[u] = Vector{};
  }
  solution[size - 1] += 1;
  for (size_t u = size; u-- > 0;) {
    solution[u] *= inverses[u];
    for (size_t v = 0; v < u; v++) solution[v] -= matrix[u * (u + 1) / 2 + v] * solution[u];
  }
}

inline void inverseFactor(Call& call) {
  Pattern pattern(call);
  auto [order, channels, width, size] = pattern;
  int64_t bands = (order + 1) * (4 * order + 1);
  auto entries = call.next("entries").array();
  require(entries.size % (bands * width) == 0, "entries", "has the wrong length");
  int64_t lines = entries.size / (bands * width);
  auto factor = call.next("factor").array(lines * size * width);
  std::vector<Vector> matrix(size * (size + 1) / 2), inverses(size), solution(size);
  std::vector<int64_t> ups(size), rights(size);
  for (size_t k = 0; k < size; k++) ups[k] = pattern.up(k), rights[k] = pattern.right(k);

  for (int64_t line = 0; line < lines; line++) {
    for (int64_t column = 0; column < width; column += lanes) {
      bool inside = line >= order * channels && column >= order && column + int64_t(lanes) + order <= width;
      Vector* next = matrix.data();
      for (size_t u = 0; u < size; u++) {
        for (size_t v = 0; v <= u; v++, next++) {
          int64_t band = (ups[v] - ups[u]) * (4 * order + 1) + rights[v] - rights[u] + 2 * order;
          int64_t at = ((line - ups[u] * channels) * bands + band) * width + column + rights[u];
          if (inside) {
            *next = load(entries.data + at);
            continue;
          }
          int64_t first = -column - std::min(rights[u], rights[v]);
          int64_t end = line < ups[v] * channels ? 0 : width - column - std::max(rights[u], rights[v]);
          for (int64_t lane = 0; lane < int64_t(lanes); lane++)
            (*next)[lane] = lane >= first && lane < end ? entries[at + lane] : 0;
        }
      }
      solveForLast(size, matrix.data(), inverses.data(), solution.data());
      for (size_t k = 0; k < size; k++)
        for (int64_t lane = 0; lane < std::min(int64_t(lanes), width - column); lane++)
          factor[(line * size + k) * width + column + lane] = solution[k][lane];
    }
  }
}

inline void applyInverseFactor(Call& call) {
  Pattern pattern(call);
  int64_t width = pattern.width;
  auto x = call.next("x").array();
  require(x.size % width == 0, "x", "has the wrong length");
  auto factor = call.next("factor").array(x.size * pattern.size);
  auto out = call.next("out").array(x.size);
  std::vector<double> middle(width);
  std::fill_n(out.data, out.size, 0.0);
  for (int64_t at = 0; at < int64_t(x.size); at += width) {
    auto eachTap = [&](auto use) {
      for (size_t k = 0; k < pattern.size; k++) {
        int64_t start = at - pattern.up(k) * pattern.channels * width, shift = pattern.right(k);
        const double* weights = factor.data + at * pattern.size + k * width;
        int64_t from = std::max<int64_t>(0, -shift), to = std::min(width, width - shift);
        for (int64_t j = from; j < to && start >= 0; j++) use(weights[j], j, start + j + shift);
      }
    };
    std::fill(middle.begin(), middle.end(), 0.0);
    eachTap([&](double weight, int64_t j, int64_t other) { middle[j] += weight * x[other]; });
    eachTap([&](double weight, int64_t j, int64_t other) { out[other] += weight * middle[j]; });
  }
}

}  // namespace inverse_factor
