// The DFT of one long line. Seen as a matrix, it gives the lanes many short lines to work on.
#pragma once
#include "tile-fft.h"
#include "tiles.h"

namespace transforms {

class LineFft {
 public:
  const size_t size;

  explicit LineFft(size_t size) : size(size), roots(size) {
    size_t rows = size_t(std::sqrt(double(size)));
    while (size % rows) rows--;
    size_t columns = size / rows;
    if (columns <= 8 * rows || (rows >= 4 && columns <= 8192)) planMatrix(rows, columns);
    else planConvolution();
  }

  // `out` may be `x`.
  void run(const double* x, double* out, bool inverse, double scale) {
    if (chirp) convolve(x, out, inverse ? -1 : 1, scale);
    else runMatrix(x, out, inverse, scale);
  }

 private:
  void planMatrix(size_t rows, size_t columns) {
    down = planFor<TileFft>(rows);
    along = planFor<TileFft>(columns);
    ramps.resize(rows);
    for (size_t k = 0; k < rows; k++) {
      for (size_t lane = 0; lane < lanes; lane++) {
        Scalar root = roots[k * lane % size];
        ramps[k].re[lane] = root.re;
        ramps[k].im[lane] = root.im;
      }
    }
  }

  // The four-step method: transform the columns, twiddle, transpose, and transform the columns.
  void runMatrix(const double* x, double* out, bool inverse, double scale) {
    const size_t rows = down->size, columns = along->size;
    const Sheet input = Sheet::packed(1, rows, 2 * columns);
    const Sheet output = Sheet::packed(1, columns, 2 * rows);
    // A stride that is no power of two spreads the transposed tiles over the cache's sets.
    const size_t stride = input.tiles() * lanes + 1;
    Bundle* turned = middle.atLeast(output.tiles() * stride);
    auto& [reads, writes] = Orders::ofThread();

    Slots slots = reads.rolled(rows, 0, inverse, down->slots.data());
    input.eachPanel(rows, [&](Panel panel) {
      input.read(x, slots, panel);
      for (size_t k = 0; k < panel.count; k++) {
        down->run(panel[k]);
        const size_t column = (panel.first + k) * lanes;
        for (size_t to = 0; to < output.tiles(); to++)
          turn(panel[k], to * lanes, column, inverse ? -1 : 1, turned + to * stride + column);
      }
    });
    slots = reads.rolled(columns, 0, inverse, along->slots.data());
    Slots inOrder = writes.rolled(columns);
    output.eachPanel(columns, [&](Panel panel) {
      for (size_t k = 0; k < panel.count; k++) {
        const Bundle* from = turned + (panel.first + k) * stride;
        for (size_t j = 0; j < columns; j++) panel[k][slots[j]] = from[j];
        along->run(panel[k]);
      }
      output.write(panel, inOrder, scale, out);
    });
  }

  // Twiddles and transposes the square that starts at `row` of the tile that starts at `column`.
  void turn(const Bundle* tile, size_t row, size_t column, double sign, Bundle* out) const {
    Vector re[lanes], im[lanes];
#pragma GCC unroll 8
    for (size_t r = 0; r < lanes; r++) {
      size_t k = std::min(row + r, down->size - 1);
      Bundle twiddle = ramps[k] * roots[k * column];
      Bundle value = tile[k] * Bundle{twiddle.re, twiddle.im * sign};
      re[r] = value.re;
      im[r] = value.im;
    }
    transpose(re);
    transpose(im);
#pragma GCC unroll 8
    for (size_t r = 0; r < lanes; r++) out[r] = {re[r], im[r]};
  }

  void planConvolution() {
    chirp = std::make_unique<Chirp>(size);
    inner = planFor<LineFft>(chirp->padded);
    inner->run(&chirp->gains[0].re, &chirp->gains[0].re, false, 1);
  }

  // The inverse has the conjugate chirp and, as the kernel is even, the conjugate gains.
  void convolve(const double* x, double* out, double sign, double scale) {
    double* line = padded.atLeast(2 * inner->size);
    multiply(chirp->values, sign, x, line);
    std::fill(line + 2 * size, line + 2 * inner->size, 0.0);
    inner->run(line, line, false, 1);
    multiply(chirp->gains, sign, line, line);
    inner->run(line, line, true, scale);
    multiply(chirp->values, sign, line, out);
  }

  __attribute__((noinline)) static void multiply(const std::vector<Scalar>& factors, double sign,
                                                 const double* x, double* out) {
    eachStep(0, factors.size(), [&](auto step, size_t k) {
      auto factor = step.readPairs(&factors[k].re);
      factor.im *= sign;
      step.writePairs(out + 2 * k, step.readPairs(x + 2 * k) * factor);
    });
  }

  Roots roots;
  std::shared_ptr<TileFft> down, along;
  // The root of k·lane, in each lane of entry k.
  std::vector<Bundle> ramps;
  Scratch<Bundle> middle;

  std::unique_ptr<Chirp> chirp;
  std::shared_ptr<LineFft> inner;
  Scratch<double> padded;
};

}  // namespace transforms
