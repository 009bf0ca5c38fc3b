// Cyclic coordinate descent. src/sweeps.ts documents each kernel.
#pragma once
#include <utility>
#include <vector>

#include "lines.h"
#include "shrinkage.h"
#include "square.h"

namespace sweeps {

// Adds a multiple of one line to r, and gives another's product with the sum, in one pass over r.
template <class T>
double addThenDot(DenseLine<T> added, double factor, DenseLine<T> line, DenseLine<T> ahead, double* r) {
  Vector sums[4] = {};
  size_t i = 0;
  for (; i + 4 * lanes <= line.size; i += 4 * lanes) {
    for (size_t k = 0; k < 4 * lanes; k += 64 / sizeof(T)) __builtin_prefetch(ahead.values + i + k, 0, 2);
#pragma GCC unroll 4
    for (size_t k = 0; k < 4; k++) {
      size_t at = i + k * lanes;
      Vector sum = load(r + at) + factor * load(added.values + at);
      store(r + at, sum);
      sums[k] += sum * load(line.values + at);
    }
  }
  addScaled(factor, added.values + i, r + i, line.size - i);
  return total((sums[0] + sums[1]) + (sums[2] + sums[3])) +
         dotProduct(line.values + i, r + i, line.size - i);
}

template <class T>
double addThenDot(SparseLine<T> added, double factor, SparseLine<T> line, SparseLine<T> ahead, double* r) {
  ahead.prefetch();
  if (factor != 0) added.addTo(factor, r);
  return line.dot(r);
}

inline double sweepColumns(Call& call) {
  return withLines(call.next("lines"), [&](auto lines) {
    Selection select(call.next("select"), lines.count);
    Adjustment adjust(call.next("adjustment"), select.size, lines.length);
    auto squares = call.next("squares").array(select.size);
    auto base = call.next("base").array(select.size);
    BentShrinkage penalty(call.next("penalty"));
    Selection order(call.next("order"), select.size);
    auto x = call.next("x").array(select.size);
    auto image = call.next("image").array(lines.length);
    if (order.size == 0) return 0.0;
    // A vector that straddles two cache lines takes twice as long, so a dense pass works on a copy.
    std::vector<Vector> aligned(lines.dense ? image.size / lanes + 1 : 0);
    double* r = lines.dense ? reinterpret_cast<double*>(aligned.data()) : image.data;
    if (lines.dense) std::copy_n(image.data, image.size, r);
    const double* mask = adjust.mask.data;
    double kept = adjust.means ? adjust.kept(lines.length) : 0;
    // The means' share of each move is held back, so that a sparse column costs only its entries.
    double offset = 0, worst = 0;
    // So is the last move, until the next column is read.
    auto moved = lines[select[order[0]]];
    double pending = 0;
    for (size_t visit = 0; visit < order.size; visit++) {
      size_t k = order[visit];
      if (!(squares[k] > 0)) continue;
      auto line = lines[select[k]], ahead = lines[select[order[std::min(visit + 1, order.size - 1)]]];
      double product = addThenDot(moved, std::exchange(pending, 0), line, ahead, r);
      double mean = adjust.mean(k), scale = adjust.scale(k);
      double gradient = base[k] + scale * (product - mean * kept * offset);
      double next = penalty.minimise(squares[k] * x[k] - gradient, squares[k]);
      double change = next - x[k], factor = change * scale;
      moved = line;
      if (change == 0) continue;
      x[k] = next;
      worst = std::max(worst, std::abs(change) * (squares[k] + penalty.ridge));
      offset += factor * mean;
      if (mask) line.each([=](size_t i, double value) { r[i] += factor * mask[i] * value; });
      else pending = factor;
    }
    if (pending != 0) moved.addTo(pending, r);
    if (lines.dense || offset != 0)
      for (size_t i = 0; i < lines.length; i++) image[i] = r[i] - offset * adjust.weight(i);
    return worst;
  });
}

inline double sweepGram(Call& call) {
  Square gram(call.next("gram"));
  auto base = call.next("base").array(gram.size);
  BentShrinkage penalty(call.next("penalty"));
  Selection order(call.next("order"), gram.size);
  auto x = call.next("x").array(gram.size);
  auto image = call.next("image").array(gram.size);
  double worst = 0;
  for (size_t visit = 0; visit < order.size; visit++) {
    size_t k = order[visit];
    double curvature = gram[k][k];
    if (!(curvature > 0)) continue;
    double next = penalty.minimise(curvature * x[k] - (base[k] + image[k]), curvature);
    double change = next - x[k];
    if (change == 0) continue;
    x[k] = next;
    worst = std::max(worst, std::abs(change) * (curvature + penalty.ridge));
    addScaled(change, gram[k], image.data, gram.size);
  }
  return worst;
}

inline void define(Exports& exports) {
  exports.add<sweepColumns>("sweepColumns");
  exports.add<sweepGram>("sweepGram");
}

}  // namespace sweeps
