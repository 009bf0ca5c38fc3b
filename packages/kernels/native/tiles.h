// Moves the lines along one axis of an array into tiles and back. A tile holds 2·lanes real lines,
// or `lanes` complex ones, so a transform of it is the scalar algorithm on bundles.
#pragma once
#include "bundle.h"
#include "slots.h"

namespace transforms {

// The tiles of a sheet from `first` on, `pitch` bundles apart in memory.
struct Panel {
  size_t first, count, pitch;
  Bundle* data;

  Bundle* operator[](size_t k) const { return data + k * pitch; }
};

// Where tiles are read from and written to.
struct Route {
  const double* x;
  Slots reading, writing;
  double scale;
  double* out;
};

// Entry j of line (row, i) is the double at row·rowStride + j·step + i, for i below `width`.
struct Sheet {
  size_t rows, rowStride, size, step, width;

  static Sheet packed(size_t rows, size_t size, size_t width) {
    return {rows, size * width, size, width, width};
  }

  // Otherwise lanes would idle, or a tile would leave the cache, and lines go one at a time.
  bool suitsTiles() const { return size < 128 || (size <= 8192 && rows * width > lanes); }

  size_t tiles() const { return byRows() ? across(rows * width) : rows * across(width); }

  // Calls visit(panel) until every tile has been in one. Each tile has room for `pitch` bundles.
  template <class Visit>
  void eachPanel(size_t pitch, Visit visit) const {
    // Neighbouring columns move together, as memory is slow to give short pieces of distant rows.
    const size_t piece = std::clamp(panelBytes / pitch, sizeof(Bundle), pieceBytes);
    const size_t most = byRows() ? 1 : piece / sizeof(Bundle);
    thread_local Scratch<Bundle> scratch;
    Panel panel = {0, 0, pitch | 1, scratch.atLeast(most * (pitch | 1))};
    for (; panel.first < tiles(); panel.first += panel.count) {
      panel.count = std::min(most, across(width) - panel.first % across(width));
      visit(panel);
    }
  }

  __attribute__((noinline)) void read(const double* x, Slots slots, Panel panel) const {
    if (!byRows()) return readColumns(x + columnStart(panel), slots, panel);
    if (width == 2) return readRows<2>(panel.first * lanes, x, slots, &panel[0]->re);
    readRows<1>(2 * panel.first * lanes, x, slots, &panel[0]->re);
    readRows<1>((2 * panel.first + 1) * lanes, x, slots, &panel[0]->im);
  }

  __attribute__((noinline)) void write(Panel panel, Slots slots, double scale, double* out) const {
    if (!byRows()) return writeColumns(panel, slots, scale, out + columnStart(panel));
    if (width == 2) return writeRows<2>(panel.first * lanes, &panel[0]->re, slots, scale, out);
    writeRows<1>(2 * panel.first * lanes, &panel[0]->re, slots, scale, out);
    writeRows<1>((2 * panel.first + 1) * lanes, &panel[0]->im, slots, scale, out);
  }

  // Reads each tile, calls transform(tile), and writes it to the same place of `out`.
  template <class Transform>
  void eachTile(const Route& route, size_t pitch, Transform transform) const {
    eachPanel(pitch, [&](Panel panel) {
      read(route.x, route.reading, panel);
      for (size_t k = 0; k < panel.count; k++) transform(panel[k]);
      write(panel, route.writing, route.scale, route.out);
    });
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
  static constexpr size_t panelBytes = 600 << 10, pieceBytes = 512;

  static size_t across(size_t lines) { return (lines + 2 * lanes - 1) / (2 * lanes); }
  bool byRows() const { return step == width && width <= 2; }

  size_t firstColumn(Panel panel) const { return panel.first % across(width) * 2 * lanes; }
  size_t columnStart(Panel panel) const {
    return panel.first / across(width) * rowStride + firstColumn(panel);
  }

  __attribute__((noinline)) void copy(size_t unit, const double* from, size_t fromStep, double* to,
                                      size_t toStep) const {
    for (size_t j = 0; j < size; j++, from += fromStep, to += toStep) {
      to[0] = from[0];
      if (unit == 2) to[1] = from[1];
    }
  }

  void readColumns(const double* x, Slots slots, Panel panel) const {
    const size_t columns = std::min(width - firstColumn(panel), 2 * lanes * panel.count);
    const size_t whole = columns / (2 * lanes), rest = columns % (2 * lanes);
    for (size_t j = 0; j < size; j++, x += step) {
      Bundle* to = panel[0] + slots[j];
      const double* from = x;
      for (size_t k = 0; k < whole; k++, to += panel.pitch, from += 2 * lanes)
        *to = Wide::readPairs(from);
      if (rest == 0) continue;
      *to = unzip(loadFirst(from, rest), loadFirst(from + lanes, rest - std::min(rest, lanes)));
    }
  }

  void writeColumns(Panel panel, Slots slots, double scale, double* out) const {
    const size_t columns = std::min(width - firstColumn(panel), 2 * lanes * panel.count);
    const size_t whole = columns / (2 * lanes), rest = columns % (2 * lanes);
    for (size_t j = 0; j < size; j++, out += step) {
      const Bundle* from = panel[0] + slots[j];
      double* to = out;
      for (size_t k = 0; k < whole; k++, from += panel.pitch, to += 2 * lanes)
        Wide::writePairs(to, *from * scale);
      if (rest == 0) continue;
      storeFirst(to, zip<0>(*from * scale), rest);
      storeFirst(to + lanes, zip<1>(*from * scale), rest - std::min(rest, lanes));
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

}  // namespace transforms
