// Rearrangements of a matrix's columns. src/columns.ts documents each kernel.
#pragma once
#include <algorithm>
#include <vector>

#include "lines.h"

namespace columns {

// Where copies go. Each chosen column has a cursor, which moves on by the entries that it gets.
template <class U>
struct Shelf {
  Span<U> values;
  Span<uint32_t> cursors;

  Shelf(const Value& shelf, size_t columns)
      : values(shelf.field("values").array<U>()),
        cursors(shelf.field("cursors").array<uint32_t>(columns)) {}

  U* take(size_t k, size_t size) const {
    size_t at = cursors[k];
    require(at + size <= values.size, "a cursor", "lies outside its values");
    cursors[k] = uint32_t(at + size);
    return values.data + at;
  }
};

template <class T, class U>
void copyAlong(const DenseLines<T>& lines, const Selection& select, const Adjustment& adjust,
               const Shelf<U>& shelf) {
  const double* mask = adjust.mask.data;
  for (size_t k = 0; k < select.size; k++) {
    U* out = shelf.take(k, lines.length);
    double mean = adjust.mean(k), scale = adjust.scale(k);
    lines[select[k]].each([=](size_t i, double value) {
      out[i] = U((value - mean) * scale * (mask ? mask[i] : 1));
    });
  }
}

template <class T, class U>
void copyAcross(const DenseLines<T>& lines, const Selection& select, const Adjustment& adjust,
                const Shelf<U>& shelf) {
  std::vector<U*> outs(select.size);
  for (size_t k = 0; k < select.size; k++) outs[k] = shelf.take(k, lines.count);
  // A band of rows fills whole cache lines of each column.
  for (size_t top = 0; top < lines.count; top += 16) {
    size_t bottom = std::min(lines.count, top + 16);
    for (size_t k = 0; k < select.size; k++) {
      size_t j = select[k];
      double mean = adjust.mean(k), scale = adjust.scale(k);
      for (size_t row = top; row < bottom; row++)
        outs[k][row] = U((lines[row].values[j] - mean) * scale * adjust.weight(row));
    }
  }
}

template <class T, class U>
void copySparse(const SparseLines<T>& lines, const Selection& select, const Adjustment& adjust,
                const Shelf<U>& shelf, int32_t* indices, uint32_t first) {
  for (size_t k = 0; k < select.size; k++) {
    if (k + 2 < select.size) lines[select[k + 2]].prefetch();
    const auto line = lines[select[k]];
    double scale = adjust.scale(k);
    if (adjust.mask) {
      line.each([&](size_t i, double value) {
        if (adjust.mask[i] == 0) return;
        U* out = shelf.take(k, 1);
        *out = U(value * scale);
        indices[out - shelf.values.data] = int32_t(first + i);
      });
      continue;
    }
    // The rows are checked by whatever reads the copy.
    U* out = shelf.take(k, line.size);
    int32_t* rows = indices + (out - shelf.values.data);
    for (size_t at = 0; at < line.size; at++) out[at] = U(line.values[at] * scale);
    for (size_t at = 0; at < line.size; at++)
      rows[at] = int32_t(uint32_t(line.indices[at]) - line.first + first);
  }
}

inline void copyColumns(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    bool across = call.next("across").flag();
    require(!across || lines.dense, "sparse lines", "must be columns");
    Selection select(call.next("select"), across ? lines.length : lines.count);
    Adjustment adjust(call.next("adjustment"), select.size, across ? lines.count : lines.length);
    Value given = call.next("shelf");
    auto copy = [&](auto shelf) {
      if constexpr (decltype(lines)::dense) {
        across ? copyAcross(lines, select, adjust, shelf) : copyAlong(lines, select, adjust, shelf);
      } else {
        auto indices = given.field("indices").array<int32_t>(shelf.values.size);
        auto first = uint32_t(given.field("first").count(INT32_MAX));
        copySparse(lines, select, adjust, shelf, indices.data, first);
      }
    };
    if (given.field("values").holds<float>()) copy(Shelf<float>(given, select.size));
    else copy(Shelf<double>(given, select.size));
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
  exports.add<copyColumns>("copyColumns");
  exports.add<transposeSparse>("transposeSparse");
}

}  // namespace columns
