// DFTs of real lines, of which the first ⌊size/2⌋ + 1 entries are kept.
#pragma once
#include "line-fft.h"

namespace transforms {

// One long line. An even one is transformed as a complex line of half the length.
class RealLineFft {
 public:
  const size_t size;

  explicit RealLineFft(size_t size)
      : size(size), roots(size), complex(planFor<LineFft>(size % 2 ? size : size / 2)) {}

  // The two arrays may be the same, in either direction.
  void forward(const double* x, double* spectrum, double scale) {
    if (size % 2) return forwardOdd(x, spectrum, scale);
    complex->run(x, spectrum, false, scale);
    double even = spectrum[0], odd = spectrum[1];
    Narrow::writePairs(spectrum, {even + odd, 0});
    Narrow::writePairs(spectrum + size, {even - odd, 0});
    untangle(spectrum, 1, 0.5);
  }

  void inverse(double* spectrum, double* x, double scale) {
    if (size % 2) return inverseOdd(spectrum, x, scale);
    Narrow::writePairs(spectrum, {spectrum[0] + spectrum[size], spectrum[0] - spectrum[size]});
    untangle(spectrum, -1, 1);
    complex->run(spectrum, x, true, scale);
  }

 private:
  // Entries k and size/2 − k hold the DFTs of the even and the odd samples, which a butterfly joins.
  __attribute__((noinline)) void untangle(double* data, double sign, double scale) const {
    eachStep(1, size / 4 + 1, [&](auto step, size_t k) {
      double *low = data + 2 * k, *high = data + size - 2 * (k + step.count - 1);
      auto a = step.readPairs(low), b = conjugate(reversed(step.readPairs(high)));
      auto root = roots.from(step, k);
      root.re *= sign;
      auto even = (a + b) * scale, odd = overI(a - b) * root * scale;
      step.writePairs(low, even + odd);
      step.writePairs(high, reversed(conjugate(even - odd)));
    });
  }

  void forwardOdd(const double* x, double* spectrum, double scale) {
    double* line = widened.atLeast(2 * size);
    for (size_t j = 0; j < size; j++) Narrow::writePairs(line + 2 * j, {x[j], 0});
    complex->run(line, line, false, scale);
    std::copy_n(line, size + 1, spectrum);
  }

  // The missing half adds the conjugate of the kept one, and so doubles its real part.
  void inverseOdd(const double* spectrum, double* x, double scale) {
    double* line = widened.atLeast(2 * size);
    std::fill(std::copy_n(spectrum, size + 1, line), line + 2 * size, 0.0);
    Narrow::writePairs(line, {line[0] / 2, 0});
    complex->run(line, line, true, 2 * scale);
    for (size_t j = 0; j < size; j++) x[j] = line[2 * j];
  }

  Roots roots;
  std::shared_ptr<LineFft> complex;
  Scratch<double> widened;
};

// Orthonormal transforms of consecutive rows. A lane takes two rows as one complex line, whose
// spectrum is parted by its symmetry; so one tile of rows makes two tiles of spectra.
class RealRows {
 public:
  RealRows(size_t rows, size_t size)
      : size(size),
        kept(size / 2 + 1),
        scale(1 / std::sqrt(double(size))),
        samples(Sheet::packed(rows, size, 1)),
        spectra(Sheet::packed(rows, kept, 2)) {}

  void forward(const double* x, double* spectrum) const {
    if (!samples.suitsTiles()) {
      auto plan = planFor<RealLineFft>(size);
      for (size_t row = 0; row < samples.rows; row++)
        plan->forward(x + row * size, spectrum + 2 * row * kept, scale);
      return;
    }
    auto [plan, inOrder, tile, parted] = prepare();
    for (size_t index = 0; index < samples.tiles(); index++) {
      samples.read(x, plan->slots.data(), {index, 1, 0, tile});
      plan->run(tile);
      for (size_t k = 0; k < kept; k++) {
        Bundle a = tile[k], b = conjugate(tile[k ? size - k : 0]);
        parted[k] = a + b;
        parted[kept + k] = overI(a - b);
      }
      for (size_t half = 0; half < 2; half++)
        spectra.write({2 * index + half, 1, 0, parted + half * kept}, inOrder, scale / 2, spectrum);
    }
  }

  void inverse(double* spectrum, double* x) const {
    if (!samples.suitsTiles()) {
      auto plan = planFor<RealLineFft>(size);
      for (size_t row = 0; row < samples.rows; row++)
        plan->inverse(spectrum + 2 * row * kept, x + row * size, scale);
      return;
    }
    auto [plan, inOrder, tile, parted] = prepare();
    Slots slots = plan->slots.data();
    for (size_t index = 0; index < samples.tiles(); index++) {
      for (size_t half = 0; half < 2; half++)
        spectra.read(spectrum, inOrder, {2 * index + half, 1, 0, parted + half * kept});
      // Entry k goes to −k, which makes the forward transform the inverse.
      for (size_t k = 1; 2 * k < size; k++) {
        Bundle a = parted[k], b = overI(parted[kept + k]);
        tile[slots[size - k]] = a - b;
        tile[slots[k]] = conjugate(a + b);
      }
      tile[slots[0]] = {parted[0].re, parted[kept].re};
      if (size % 2 == 0) tile[slots[size / 2]] = {parted[kept - 1].re, parted[2 * kept - 1].re};
      plan->run(tile);
      samples.write({index, 1, 0, tile}, inOrder, scale, x);
    }
  }

 private:
  struct Tools {
    std::shared_ptr<TileFft> plan;
    Slots inOrder;
    Bundle *tile, *parted;
  };

  Tools prepare() const {
    thread_local Scratch<Bundle> scratch;
    Bundle* tile = scratch.atLeast(size + 2 * kept);
    return {planFor<TileFft>(size), Orders::ofThread().writing.rolled(size), tile, tile + size};
  }

  size_t size, kept;
  double scale;
  Sheet samples, spectra;
};

}  // namespace transforms
