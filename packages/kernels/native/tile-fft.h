// The unscaled DFT of a tile: a short array of bundles, with a separate line in each lane.
#pragma once
#include "butterflies.h"
#include "workspace.h"

namespace transforms {

// Bluestein's method: as 2jk = j² + k² − (k − j)², a DFT is a convolution with a chirp, and that may
// be padded to any length.
struct Chirp {
  size_t padded;
  // `gains` starts as the kernel, and its owner replaces it by its DFT.
  std::vector<Scalar> values, gains;

  explicit Chirp(size_t size) : padded(quickLength(2 * size - 1)), values(size), gains(padded) {
    Roots roots(2 * size);
    for (size_t k = 0; k < size; k++) {
      values[k] = roots[uint64_t(k) * k % (2 * size)];
      gains[k] = gains[k ? padded - k : 0] = conjugate(values[k]) * (1.0 / padded);
    }
  }

  static size_t quickLength(size_t least) {
    size_t best = SIZE_MAX;
    for (size_t length : {1, 3, 5, 7, 9, 15}) {
      while (length < least) length *= 2;
      best = std::min(best, length);
    }
    return best;
  }
};

class TileFft {
 public:
  const size_t size;
  // Where `run` expects each input. The outputs come in order.
  std::vector<uint32_t> slots;

  explicit TileFft(size_t size) : size(size), slots(size) {
    std::vector<size_t> radices = radicesOf(size);
    if (radices.empty() && size > 1) planConvolution();
    else planPasses(radices);
  }

  void run(Bundle* tile) {
    if (chirp) convolve(tile);
    else runPasses(tile, size, passes.size());
  }

 private:
  // None if a prime factor is too large.
  static std::vector<size_t> radicesOf(size_t rest) {
    std::vector<size_t> radices;
    for (size_t prime = 3; prime <= largestRadix; prime += 2)
      for (; rest % prime == 0; rest /= prime) radices.push_back(prime);
    // Two passes of 4 cost less than one of 8 and one of 2.
    while (rest % 2 == 0) {
      radices.push_back(rest == 16 ? 4 : std::min<size_t>(rest & -rest, 8));
      rest /= radices.back();
    }
    if (rest > 1) radices.clear();
    return radices;
  }

  void planPasses(const std::vector<size_t>& radices) {
    Roots roots(size);
    size_t span = 1;
    for (size_t radix : radices) {
      passes.emplace_back(radix, span, roots, size);
      for (size_t j = radix * span; j-- > 0;) slots[j] = slots[j / radix] + j % radix * span;
      span *= radix;
    }
  }

  // Depth first, until a part fits the first-level cache.
  void runPasses(Bundle* data, size_t length, size_t count) const {
    if (length * sizeof(Bundle) <= 24 * 1024) {
      for (size_t k = 0; k < count; k++) passes[k].run(data, length);
      return;
    }
    const Pass& last = passes[count - 1];
    for (size_t at = 0; at < length; at += last.span) runPasses(data + at, last.span, count - 1);
    last.run(data, length);
  }

  void planConvolution() {
    for (size_t j = 0; j < size; j++) slots[j] = j;
    chirp = std::make_unique<Chirp>(size);
    inner = planFor<TileFft>(chirp->padded);
    Bundle* kernel = scratch.atLeast(2 * inner->size);
    for (size_t j = 0; j < inner->size; j++)
      kernel[inner->slots[j]] = {Vector{chirp->gains[j].re}, Vector{chirp->gains[j].im}};
    inner->run(kernel);
    for (size_t k = 0; k < inner->size; k++) chirp->gains[k] = {kernel[k].re[0], kernel[k].im[0]};
  }

  void convolve(Bundle* tile) {
    const size_t padded = inner->size;
    const uint32_t* slot = inner->slots.data();
    Bundle *first = scratch.atLeast(2 * padded), *second = first + padded;
    for (size_t j = 0; j < size; j++) first[slot[j]] = tile[j] * chirp->values[j];
    for (size_t j = size; j < padded; j++) first[slot[j]] = Bundle();
    inner->run(first);
    // The inverse transform is the forward one between two conjugations.
    for (size_t k = 0; k < padded; k++) second[slot[k]] = conjugate(first[k] * chirp->gains[k]);
    inner->run(second);
    for (size_t k = 0; k < size; k++) tile[k] = conjugate(second[k]) * chirp->values[k];
  }

  std::vector<Pass> passes;
  std::unique_ptr<Chirp> chirp;
  std::shared_ptr<TileFft> inner;
  Scratch<Bundle> scratch;
};

}  // namespace transforms
