// The orthonormal DCT-II and its inverse by Makhoul's method: a DFT of the even entries followed by
// the odd ones reversed, whose entry k is then turned by exp(−iπk/(2·size)).
#pragma once
#include "real-fft.h"

namespace transforms {

class Cosine {
 public:
  const size_t size;

  explicit Cosine(size_t size) : size(size), twists(4 * size) {}

  void run(const Sheet& sheet, bool inverse, const double* x, double* out) {
    if (sheet.suitsTiles()) return runTiles(sheet, inverse, x, out);
    auto plan = planFor<RealLineFft>(size);
    double* line = folded.atLeast(size + 2);
    sheet.eachLine(1, x, out, [&](const double* from, double* to) {
      if (inverse) inverseLine(*plan, from, line, to);
      else forwardLine(*plan, from, line, to);
    });
  }

 private:
  // Written with no real or imaginary part taken, the method transforms both parts of a lane.
  void runTiles(const Sheet& sheet, bool inverse, const double* x, double* out) const {
    auto plan = planFor<TileFft>(size);
    Slots slots = plan->slots.data();
    auto fold = [&](size_t j) { return j % 2 ? size - (j + 1) / 2 : j / 2; };
    auto& [reads, writes] = Orders::ofThread();
    Slots reading = reads.fill(size, [&](size_t j) { return slots[inverse ? j : fold(j)]; });
    Slots writing = writes.fill(size, [&](size_t j) { return inverse ? fold(j) : j; });
    const double scale = 1 / std::sqrt(double(size));
    sheet.eachTile({x, reading, writing, scale, out}, size, [&](Bundle* tile) {
      if (inverse) untwist(tile, slots);
      plan->run(tile);
      if (!inverse) twist(tile);
    });
  }

  void twist(Bundle* tile) const {
    for (size_t k = 1; k <= size / 2; k++) {
      Scalar root = twists[k] * M_SQRT1_2;
      Bundle a = tile[k] * root, b = tile[size - k] * conjugate(root);
      tile[k] = a + b;
      tile[size - k] = overI(b - a);
    }
  }

  // The transpose of `twist`. The DFT is its own transpose, so the forward one follows.
  void untwist(Bundle* tile, Slots slots) const {
    for (size_t k = 1; k <= size / 2; k++) {
      Scalar root = twists[k] * M_SQRT1_2;
      Bundle a = tile[slots[k]], b = overI(tile[slots[size - k]]);
      tile[slots[k]] = (a - b) * root;
      tile[slots[size - k]] = (a + b) * conjugate(root);
    }
  }

  void forwardLine(RealLineFft& plan, const double* x, double* line, double* out) const {
    eachStep(0, size / 2, [&](auto step, size_t j) {
      auto pair = step.readPairs(x + 2 * j);
      step.write(line + j, pair.re);
      step.write(line + size - j - step.count, ::reversed(pair.im));
    });
    if (size % 2) line[size / 2] = x[size - 1];
    plan.forward(line, line, std::sqrt(2.0 / size));
    out[0] = line[0] * M_SQRT1_2;
    eachStep(1, size / 2 + 1, [&](auto step, size_t k) {
      auto value = step.readPairs(line + 2 * k) * twists.from(step, k);
      step.write(out + k, value.re);
      step.write(out + size + 1 - k - step.count, ::reversed(-value.im));
    });
  }

  void inverseLine(RealLineFft& plan, const double* x, double* line, double* out) const {
    Narrow::writePairs(line, {x[0] * M_SQRT2, 0});
    eachStep(1, size / 2 + 1, [&](auto step, size_t k) {
      auto twist = twists.from(step, k);
      auto mirrored = ::reversed(step.read(x + size + 1 - k - step.count));
      step.writePairs(line + 2 * k, conjugate(decltype(twist){step.read(x + k), mirrored} * twist));
    });
    plan.inverse(line, line, std::sqrt(0.5 / size));
    eachStep(0, size / 2, [&](auto step, size_t j) {
      auto odd = ::reversed(step.read(line + size - j - step.count));
      step.writePairs(out + 2 * j, {step.read(line + j), odd});
    });
    if (size % 2) out[size - 1] = line[size / 2];
  }

  Roots twists;
  Scratch<double> folded;
};

}  // namespace transforms
