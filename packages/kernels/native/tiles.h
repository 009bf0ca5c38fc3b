// Moves the lines along one axis of an array into tiles and back. A tile holds 2·lanes real lines,
// or `lanes` complex ones, so a transform of it is the scalar algorithm on bundles.
#pragma once
#include "bundle.h"
#include "workspace.h"

namespace transforms {

// Where in its tile each entry of a line goes. Reordering and rolling thus cost no pass.
using Slots = const uint32_t*;

// Entry j of line (row, i) is the double at row·rowStride + j·step + i, for i below `width`.
struct Sheet {
  size_t rows, rowStride, size, step, width;

  static Sheet packed(size_t rows, size_t size, size_t width) {
    return {rows, size * width, size, width, width};
  }

  // Otherwise lanes would idle, or a tile would leave the cache, and lines go one at a time.
  bool suitsTiles() const { return size < 128 || (size <= 8192 && rows * width > lanes); }

  size_t tiles() const { return byRows() ? across(rows * width) : rows * across(width); }

  __attribute__((noinline)) void read(size_t index, const double* x, Slots slots,
                                      Bundle* tile) const {
    if (!byRows()) return readColumns(x + columnStart(index), columnCount(index), slots, tile);
    if (width == 2) return readRows<2>(index * lanes, x, slots, &tile->re);
    readRows<1>(2 * index * lanes, x, slots, &tile->re);
    readRows<1>((2 * index + 1) * lanes, x, slots, &tile->im);
  }

  __attribute__((noinline)) void write(size_t index, const Bundle* tile, Slots slots, double scale,
                                       double* out) const {
    if (!byRows())
      return writeColumns(tile, slots, scale, out + columnStart(index), columnCount(index));
    if (width == 2) return writeRows<2>(index * lanes, &tile->re, slots, scale, out);
    writeRows<1>(2 * index * lanes, &tile->re, slots, scale, out);
    writeRows<1>((2 * index + 1) * lanes, &tile->im, slots, scale, out);
  }

  // Calls transform(from, to) on each line, of `unit` doubles an entry, with both in one piece.
  template <class Transform>
  void eachLine(size_t unit, const double* x, double* out, Transform transform) const {
    thread_local Scratch<double> scratch;
    double* line = step == unit ? nullptr : scratch.atLeast(size * unit);
    for (size_t row = 0; row < rows; row++) {
      for (size_t start = row * rowStride; start < row * rowStride + width; start += unit) {
        if (line) copy(unit, x + start, step, line, unit);
        transform(line ? line : x + start, line ? line : out + start);
        if (line) copy(unit, line, unit, out + start, step);
      }
    }
  }

 private:
  static size_t across(size_t lines) { return (lines + 2 * lanes - 1) / (2 * lanes); }
  bool byRows() const { return step == width && width <= 2; }

  size_t columnStart(size_t index) const {
    return index / across(width) * rowStride + index % across(width) * 2 * lanes;
  }
  size_t columnCount(size_t index) const { return width - index % across(width) * 2 * lanes; }

  __attribute__((noinline)) void copy(size_t unit, const double* from, size_t fromStep, double* to,
                                      size_t toStep) const {
    for (size_t j = 0; j < size; j++, from += fromStep, to += toStep) {
      to[0] = from[0];
      if (unit == 2) to[1] = from[1];
    }
  }

  void readColumns(const double* x, size_t count, Slots slots, Bundle* __restrict tile) const {
    const size_t rest = count - std::min(count, lanes);
    for (size_t j = 0; j < size; j++, x += step)
      tile[slots[j]] = unzip(loadFirst(x, count), loadFirst(x + lanes, rest));
  }

  void writeColumns(const Bundle* tile, Slots slots, double scale, double* __restrict out,
                    size_t count) const {
    const size_t rest = count - std::min(count, lanes);
    for (size_t j = 0; j < size; j++, out += step) {
      Bundle value = tile[slots[j]] * scale;
      storeFirst(out, zip<0>(value), count);
      storeFirst(out + lanes, zip<1>(value), rest);
    }
  }

  // Lanes past the last row repeat it, which needs no branch. They are never written back.
  template <size_t unit>
  void readRows(size_t first, const double* x, Slots slots, Vector* __restrict parts) const {
    const double* starts[lanes];
    for (size_t r = 0; r < lanes; r++) starts[r] = x + std::min(first + r, rows - 1) * rowStride;
    eachSquare(unit * size, [&](size_t at, size_t count) __attribute__((always_inline)) {
      Vector square[lanes];
#pragma GCC unroll 8
      for (size_t r = 0; r < lanes; r++) square[r] = loadFirst(starts[r] + at, count);
      transpose(square);
#pragma GCC unroll 8
      for (size_t i = 0; i < lanes; i++)
        if (i < count) parts[2 * slots[at / unit + i / unit] + i % unit] = square[i];
    });
  }

  template <size_t unit>
  void writeRows(size_t first, const Vector* parts, Slots slots, double scale,
                 double* __restrict out) const {
    if (first >= rows) return;
    const size_t kept = rows - first, stride = rowStride;
    out += first * stride;
    eachSquare(unit * size, [&](size_t at, size_t count) __attribute__((always_inline)) {
      Vector square[lanes] = {};
#pragma GCC unroll 8
      for (size_t i = 0; i < lanes; i++)
        if (i < count) square[i] = parts[2 * slots[at / unit + i / unit] + i % unit] * scale;
      transpose(square);
#pragma GCC unroll 8
      for (size_t r = 0; r < lanes; r++)
        if (r < kept) storeFirst(out + r * stride + at, square[r], count);
    });
  }

  template <class Move>
  static ALWAYS_INLINE void eachSquare(size_t length, Move move) {
    size_t at = 0;
    for (; at + lanes <= length; at += lanes) move(at, lanes);
    if (at < length) move(at, length - at);
  }
};

// A table of slots, which keeps its memory between calls.
class Order {
 public:
  template <class SlotOf>
  Slots fill(size_t size, SlotOf slotOf) {
    uint32_t* slots = scratch.atLeast(size);
    for (size_t j = 0; j < size; j++) slots[j] = slotOf(j);
    return slots;
  }

  // Entry `origin` goes first, and the others follow it round, or lead up to it if `backward`.
  __attribute__((noinline)) Slots rolled(size_t size, size_t origin = 0, bool backward = false,
                                         Slots then = nullptr) {
    return fill(size, [&](size_t j) {
      size_t place = j >= origin ? j - origin : j + size - origin;
      if (backward && place > 0) place = size - place;
      return then ? then[place] : place;
    });
  }

 private:
  Scratch<uint32_t> scratch;
};

// What one pass over a sheet needs.
struct Bench {
  Order reading, writing;
  Scratch<Bundle> tile, spare;

  static Bench& ofThread() {
    thread_local Bench bench;
    return bench;
  }
};

}  // namespace transforms
