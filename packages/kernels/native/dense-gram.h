// The Gram entries of dense columns, by tiles that stay in registers. `Real` is the type in which
// a few hundred rows are multiplied and added, before their sum joins the others in float64.
#pragma once
#include <algorithm>
#include <memory>
#include <vector>

#include "lines.h"
#include "shuffles.h"

namespace gram {

// Rows `from` to `to` of a lower triangle, stored from the start of `out`.
struct Trapezoid {
  size_t from, to, stride;
  double* out;
  double* row(size_t i) const { return out + (i - from) * stride; }
};

// Some rows of the chosen columns, adjusted and packed. Each panel holds `span` columns, row by row.
template <class Real>
class Panels {
 public:
  static constexpr size_t span = sizeof(Vector) / sizeof(Real);
  // A tile is `tall` columns against three panels, which fills the registers.
  static constexpr size_t tall = lanes == 8 ? 8 : 4, wide = 3 * span;
  static constexpr size_t depth = 1536 / sizeof(Real);

  explicit Panels(size_t columns) : storage(new Vector[columns / span * pitch]) {}

  Real* at(size_t row, size_t column) const {
    return reinterpret_cast<Real*>(&storage[column / span * pitch + row]) + column % span;
  }

  void addTile(size_t rows, size_t i, size_t j, const Trapezoid& to) const {
    typedef Real Lanes __attribute__((vector_size(sizeof(Vector)), may_alias));
    Lanes sums[tall][3] = {};
    const Real* left = at(0, i);
    const Lanes* right = reinterpret_cast<const Lanes*>(at(0, j));
    for (size_t k = 0; k < rows; k++) {
      Lanes a = right[k], b = right[pitch + k], c = right[2 * pitch + k];
#pragma GCC unroll 8
      for (size_t r = 0; r < tall; r++) {
        Real factor = left[(r / span * pitch + k) * span + r % span];
        sums[r][0] += factor * a, sums[r][1] += factor * b, sums[r][2] += factor * c;
      }
    }
#pragma GCC unroll 8
    for (size_t r = 0; r < tall; r++) {
      if (i + r < to.from || i + r >= to.to) continue;
      double* out = to.row(i + r) + j;
      alignas(Vector) Real parts[wide];
      for (size_t v = 0; v < 3; v++) reinterpret_cast<Lanes*>(parts)[v] = sums[r][v];
      if (j + wide <= i + r + 1) {
        for (size_t c = 0; c < wide; c += lanes) store(out + c, load(out + c) + load(parts + c));
      } else {
        for (size_t c = 0; j + c <= i + r; c++) out[c] += parts[c];
      }
    }
  }

 private:
  // The spare row takes what the mask leaves out, and keeps the panels out of one cache set.
  static constexpr size_t pitch = depth + 1;
  std::unique_ptr<Vector[]> storage;
};

// The chosen columns, and zeros up to a whole number of tiles.
template <class T>
struct Padded {
  size_t size, down;
  std::vector<const T*> starts;
  std::vector<double> means, scales;

  Padded(const DenseLines<T>& lines, bool across, const Selection& select, const Adjustment& adjust,
         size_t count)
      : size((count + 47) / 48 * 48), down(across ? lines.stride : 1), starts(size), means(size), scales(size) {
    for (size_t c = 0; c < size; c++) {
      starts[c] = lines.values + select[c < count ? c : 0] * (across ? 1 : lines.stride);
      if (c < count) means[c] = adjust.mean(c), scales[c] = adjust.scale(c);
    }
  }

  // Packs `rows` rows from `top` on, each to its place.
  template <class Real>
  void pack(size_t top, size_t rows, const size_t* places, const Panels<Real>& panels) const {
    auto put = [&](size_t k, size_t c, Vector entries) {
      store(panels.at(places[k], c), (entries - load(&means[c])) * load(&scales[c]));
    };
    size_t squared = down == 1 ? rows / lanes * lanes : 0;
    for (size_t c = 0; c < size; c += lanes) {
      const T* const* ahead = &starts[std::min(c + lanes, size - lanes)];
      for (size_t k = 0; k < squared; k += lanes) {
        Vector square[lanes];
#pragma GCC unroll 8
        for (size_t l = 0; l < lanes; l++) {
          square[l] = load(starts[c + l] + top + k);
          // These runs are too short for the processor to foresee.
          __builtin_prefetch(ahead[l] + top + k, 0, 2);
        }
        transpose(square);
#pragma GCC unroll 8
        for (size_t l = 0; l < lanes; l++) put(k + l, c, square[l]);
      }
    }
    for (size_t k = squared; k < rows; k++) {
      size_t offset = (top + k) * down, next = (top + std::min(k + 2, rows - 1)) * down;
      for (size_t c = 0; c < size; c += lanes) {
        Vector entries;
        for (size_t l = 0; l < lanes; l++) entries[l] = starts[c + l][offset];
        __builtin_prefetch(starts[c] + next);
        put(k, c, entries);
      }
    }
  }
};

template <class Real, class T>
void dense(const DenseLines<T>& lines, bool across, const Selection& select,
           const Adjustment& adjust, const Trapezoid& to) {
  // The columns of a band stay in the level-2 cache.
  constexpr size_t band = 288, depth = Panels<Real>::depth, tall = Panels<Real>::tall;
  size_t height = across ? lines.count : lines.length;
  Padded<T> columns(lines, across, select, adjust, to.to);
  Panels<Real> panels(columns.size);
  for (size_t top = 0; top < height; top += depth) {
    size_t rows = std::min(depth, height - top), kept = 0, places[depth];
    for (size_t k = 0; k < rows; k++) places[k] = adjust.weight(top + k) != 0 ? kept++ : depth;
    if (kept == 0) continue;
    columns.pack(top, rows, places, panels);
    for (size_t left = 0; left < to.to; left += band)
      for (size_t i = std::max(left, to.from / tall * tall); i < to.to; i += tall)
        for (size_t j = left; j < std::min(left + band, i + tall); j += panels.wide)
          panels.addTile(kept, i, j, to);
  }
}

}  // namespace gram
