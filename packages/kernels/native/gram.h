// Gram blocks. src/gram.ts documents each kernel.
//
// An entry's bits depend only on its two columns, never on the tile or the call that it falls in:
// nodes with different thread counts split a block differently and must still agree.
#pragma once
#include <algorithm>
#include <vector>

#include "dense-gram.h"
#include "square.h"

namespace gram {

// Adds up the outer products of the block's rows, a band of rows at a time to bound the memory.
template <class T>
void sparse(const SparseLines<T>& lines, const Selection& select, const Adjustment& adjust,
            const Trapezoid& to) {
  struct Entry {
    size_t column;
    double value;
  };
  std::vector<SparseLine<T>> chosen;
  size_t entries = 0;
  for (size_t c = 0; c < to.to; c++) entries += chosen.emplace_back(lines[select[c]]).size;
  size_t height = std::clamp<size_t>(lines.length / (1 + (entries >> 16)), 1, 1 << 20);
  std::vector<size_t> done(to.to), upTo(to.to), starts, fill;
  std::vector<double> sums(to.to);
  std::vector<Entry> rows;
  for (size_t top = 0; top < lines.length; top += height) {
    starts.assign(height + 1, 0);
    for (size_t c = 0; c < to.to; c++) {
      size_t k = done[c];
      for (; k < chosen[c].size && chosen[c].position(k) < top + height; k++)
        starts[checked(chosen[c].position(k) - top, height) + 1]++;
      upTo[c] = k;
    }
    for (size_t r = 0; r < height; r++) starts[r + 1] += starts[r];
    fill = starts;
    rows.assign(starts[height], {});
    for (size_t c = 0; c < to.to; c++) {
      for (size_t& k = done[c]; k < upTo[c]; k++) {
        size_t r = checked(chosen[c].position(k) - top, std::min(height, lines.length - top));
        if (adjust.weight(top + r) == 0) continue;
        double value = chosen[c].values[k];
        rows[checked(fill[r]++, rows.size())] = {c, value};
        sums[c] += value;
        if (c < to.from) continue;
        double* out = to.row(c);
        for (size_t at = starts[r]; at < fill[r]; at++) out[rows[at].column] += value * rows[at].value;
      }
    }
  }
  if (!adjust.means && !adjust.scales) return;
  double kept = adjust.kept(lines.length);
  for (size_t i = to.from; i < to.to; i++) {
    double* out = to.row(i);
    double mean = adjust.mean(i), excess = sums[i] - kept * mean;
    for (size_t j = 0; j <= i; j++)
      out[j] = (out[j] - mean * sums[j] - adjust.mean(j) * excess) * adjust.scale(i) * adjust.scale(j);
  }
}

inline void gramRows(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    bool across = call.next("across").flag();
    Selection select(call.next("select"), across ? lines.length : lines.count);
    Adjustment adjust(call.next("adjustment"), select.size, across ? lines.count : lines.length);
    size_t from = call.next("from").count(select.size);
    size_t to = call.next("to").count(select.size);
    auto out = call.next("out").array();
    size_t stride = call.next("stride").count(INT32_MAX);
    Value precision = call.next("single");
    bool single = !precision.absent() && precision.flag();
    require(!across || lines.dense, "sparse lines", "must be columns");
    if (from >= to) return;
    require(stride >= to && (to - from - 1) * stride + to <= out.size, "out", "is too short");
    Trapezoid target{from, to, stride, out.data};
    for (size_t i = from; i < to; i++) std::fill_n(target.row(i), i + 1, 0.0);
    if constexpr (decltype(lines)::dense) {
      if (single) dense<float>(lines, across, select, adjust, target);
      else dense<double>(lines, across, select, adjust, target);
    } else {
      sparse(lines, select, adjust, target);
    }
  });
}

inline void mirrorRows(Call& call) {
  Square matrix(call.next("matrix"));
  size_t from = call.next("from").count(matrix.size);
  size_t to = call.next("to").count(matrix.size);
  for (size_t top = from; top < to; top += 16) {
    size_t bottom = std::min(to, top + 16);
    for (size_t j = 0; j < bottom; j++)
      for (size_t i = std::max(top, j + 1); i < bottom; i++) matrix[j][i] = matrix[i][j];
  }
}

inline void keepRows(Call& call) {
  Square matrix(call.next("matrix"));
  Selection kept(call.next("kept"), matrix.size);
  require(kept.size <= matrix.size, "kept", "has the wrong length");
  for (size_t i = 0; i < kept.size; i++) {
    const double* from = matrix[kept[i]];
    for (size_t j = 0; j < kept.size; j++) matrix[i][j] = from[kept[j]];
  }
}

inline void define(Exports& exports) {
  exports.add<gramRows>("gramRows");
  exports.add<mirrorRows>("mirrorRows");
  exports.add<keepRows>("keepRows");
}

}  // namespace gram
