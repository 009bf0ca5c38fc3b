// Cyclic coordinate descent. src/sweeps.ts documents each kernel.
#pragma once
#include "lines.h"
#include "shrinkage.h"
#include "square.h"

namespace sweeps {

inline double sweepColumns(Call& call) {
  return withLines(call.next("lines"), [&](auto lines) {
    Selection select(call.next("select"), lines.count);
    Adjustment adjust(call.next("adjustment"), select.size, lines.length);
    auto squares = call.next("squares").array(select.size);
    auto base = call.next("base").array(select.size);
    BentShrinkage penalty(call.next("penalty"));
    Selection order(call.next("order"), select.size);
    auto x = call.next("x").array(select.size);
    double* r = call.next("image").array(lines.length).data;
    const double* mask = adjust.mask.data;
    double kept = double(lines.length);
    if (mask && adjust.means) kept = dotProduct(mask, mask, lines.length);
    // The means' share of each move is held back, so that a sparse column costs only its entries.
    double offset = 0, worst = 0;
    for (size_t visit = 0; visit < order.size; visit++) {
      size_t k = order[visit];
      if (!(squares[k] > 0)) continue;
      auto line = lines[select[k]];
      double mean = adjust.mean(k), scale = adjust.scale(k);
      double gradient = base[k] + scale * (line.dot(r) - mean * kept * offset);
      double next = penalty.minimise(squares[k] * x[k] - gradient, squares[k]);
      double change = next - x[k], factor = change * scale;
      if (change == 0) continue;
      x[k] = next;
      worst = std::max(worst, std::abs(change) * (squares[k] + penalty.ridge));
      offset += factor * mean;
      if (mask) {
        line.each([=](size_t i, double value) { r[i] += factor * mask[i] * value; });
      } else {
        line.addTo(factor, r);
      }
    }
    if (offset != 0)
      for (size_t i = 0; i < lines.length; i++) r[i] -= offset * adjust.weight(i);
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
