// Statistics and rearrangements of a matrix's columns. src/columns.ts documents each kernel.
#pragma once
#include <algorithm>
#include <vector>

#include "lines.h"

namespace columns {

struct Moments {
  double weight = 0, sum = 0, squares = 0;
};

template <bool masked, class T>
Moments momentsOf(DenseLine<T> line, double centre, const double* mask) {
  Vector weights = {}, sums[2] = {}, squares[2] = {};
  size_t i = 0;
  for (; i + 2 * lanes <= line.size; i += 2 * lanes) {
    for (size_t k = 0; k < 2; k++) {
      Vector value = load(line.values + i + k * lanes) - centre;
      if (masked) {
        weights += load(mask + i + k * lanes);
        value *= load(mask + i + k * lanes);
      }
      sums[k] += value;
      squares[k] += value * value;
    }
  }
  Moments moments{masked ? total(weights) : i, total(sums[0] + sums[1]),
                  total(squares[0] + squares[1])};
  for (; i < line.size; i++) {
    double weight = masked ? mask[i] : 1, value = weight * (line.values[i] - centre);
    moments = {moments.weight + weight, moments.sum + value, moments.squares + value * value};
  }
  return moments;
}

template <bool masked, class T>
Moments momentsOf(SparseLine<T> line, double centre, const double* mask) {
  Moments moments;
  for (size_t k = 0; k < line.size; k++) {
    double weight = masked ? mask[line.position(k)] : 1, value = weight * (line.values[k] - centre);
    moments = {moments.weight + weight, moments.sum + value, moments.squares + value * value};
  }
  return moments;
}

inline void columnMoments(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    bool across = call.next("across").flag();
    size_t width = across ? lines.length : lines.count;
    Adjustment adjust(call.next("adjustment"), width, across ? lines.count : lines.length);
    double* counts = call.next("counts").array(width).data;
    double* sums = call.next("sums").array(width).data;
    double* squares = call.next("squares").array(width).data;
    if (!across) {
      for (size_t j = 0; j < width; j++) {
        Moments found = adjust.mask ? momentsOf<true>(lines[j], adjust.mean(j), adjust.mask.data)
                                    : momentsOf<false>(lines[j], adjust.mean(j), nullptr);
        counts[j] = found.weight, sums[j] = found.sum, squares[j] = found.squares;
      }
      return;
    }
    for (double* out : {counts, sums, squares}) std::fill_n(out, width, 0.0);
    std::vector<double> zeros(adjust.means ? 0 : width);
    const double* centres = adjust.means ? adjust.means.data : zeros.data();
    size_t kept = 0;
    for (size_t row = 0; row < lines.count; row++) {
      if (adjust.weight(row) == 0) continue;
      kept++;
      lines[row].each([=](size_t j, double entry) {
        double value = entry - centres[j];
        if (!decltype(lines)::dense) counts[j]++;
        sums[j] += value;
        squares[j] += value * value;
      });
    }
    if (lines.dense) std::fill_n(counts, width, double(kept));
  });
}

inline void gatherColumns(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    if constexpr (decltype(lines)::dense) {
      Selection select(call.next("select"), lines.length);
      auto out = call.next("out").array(select.size * lines.count);
      // A band of rows fills whole cache lines of each column.
      for (size_t top = 0; top < lines.count; top += 16) {
        size_t bottom = std::min(lines.count, top + 16);
        for (size_t k = 0; k < select.size; k++) {
          size_t j = select[k];
          for (size_t row = top; row < bottom; row++)
            out[k * lines.count + row] = lines[row].values[j];
        }
      }
    } else {
      refuse("lines", "must be dense");
    }
  });
}

inline void transposeSparse(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    using Entry = typename decltype(lines)::Entry;
    auto pointers = call.next("pointers").array<uint32_t>(lines.length + 1);
    auto indices = call.next("indices").array<int32_t>();
    auto values = call.next("values").array<Entry>(indices.size);
    std::vector<uint32_t> next(lines.length + 1);
    for (size_t k = 0; k < lines.count; k++) lines[k].each([&](size_t i, double) { next[i + 1]++; });
    for (size_t i = 0; i < lines.length; i++) next[i + 1] += next[i];
    std::copy(next.begin(), next.end(), pointers.data);
    for (size_t k = 0; k < lines.count; k++) {
      lines[k].each([&](size_t i, double value) {
        size_t at = checked(next[i]++, indices.size);
        indices[at] = int32_t(k);
        values[at] = Entry(value);
      });
    }
  });
}

inline void define(Exports& exports) {
  exports.add<columnMoments>("columnMoments");
  exports.add<gatherColumns>("gatherColumns");
  exports.add<transposeSparse>("transposeSparse");
}

}  // namespace columns
