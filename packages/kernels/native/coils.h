// src/coils.ts documents each kernel.
#pragma once
#include <cmath>

#include "binding.h"
#include "gridding.h"
#include "hermitian.h"

namespace coils {

inline void requireImages(const char* name, Span<double> images, size_t length) {
  require(length > 0 && length % 2 == 0 && images.size % length == 0, name, "has the wrong length");
}

inline void spreadCoils(Call& call) {
  auto maps = call.next("maps").array();
  auto x = call.next("x").array();
  requireImages("maps", maps, x.size);
  auto out = call.next("out").array(maps.size);
  for (size_t start = 0; start < maps.size; start += x.size) {
    const double* map = maps.data + start;
    double* image = out.data + start;
    for (size_t i = 0; i < x.size; i += 2) {
      double re = map[i] * x[i] - map[i + 1] * x[i + 1];
      double im = map[i] * x[i + 1] + map[i + 1] * x[i];
      image[i] = re;
      image[i + 1] = im;
    }
  }
}

inline void gatherCoils(Call& call) {
  auto maps = call.next("maps").array();
  auto images = call.next("images").array(maps.size);
  auto out = call.next("out").array();
  requireImages("maps", maps, out.size);
  for (size_t start = 0; start < maps.size; start += out.size) {
    const double *map = maps.data + start, *image = images.data + start;
    for (size_t i = 0; i < out.size; i += 2) {
      double re = map[i] * image[i] + map[i + 1] * image[i + 1];
      double im = map[i] * image[i + 1] - map[i + 1] * image[i];
      out[i] += re;
      out[i + 1] += im;
    }
  }
}

inline void weighImages(Call& call) {
  auto weights = call.next("weights").array();
  auto images = call.next("images").array();
  requireImages("images", images, 2 * weights.size);
  for (size_t start = 0; start < images.size; start += 2 * weights.size) {
    double* image = images.data + start;
    for (size_t i = 0; i < weights.size; i++) {
      double weight = weights[i];
      image[2 * i] *= weight;
      image[2 * i + 1] *= weight;
    }
  }
}

inline void imagePower(Call& call) {
  auto images = call.next("images").array();
  auto out = call.next("out").array();
  requireImages("images", images, 2 * out.size);
  for (size_t i = 0; i < out.size; i++) out[i] = 0;
  for (size_t start = 0; start < images.size; start += 2 * out.size) {
    const double* image = images.data + start;
    for (size_t i = 0; i < out.size; i++)
      out[i] += image[2 * i] * image[2 * i] + image[2 * i + 1] * image[2 * i + 1];
  }
}

// These two divide on every pixel and choose afterwards, which lets the loops be vectorised.
inline void shrinkingFactors(Call& call) {
  double threshold = call.next("threshold").number();
  auto squares = call.next("squares").array();
  for (size_t i = 0; i < squares.size; i++) {
    double factor = 1 - threshold / std::sqrt(squares[i]);
    squares[i] = factor > 0 ? factor : 0;
  }
}

inline void cutWeighted(Call& call) {
  double gain = call.next("gain").number();
  double bound = call.next("bound").number();
  auto w = call.next("w").array();
  auto x = call.next("x").array(2 * w.size);
  for (size_t i = 0; i < w.size; i++) {
    double most = bound / std::sqrt(x[2 * i] * x[2 * i] + x[2 * i + 1] * x[2 * i + 1]);
    double factor = w[i] * (most < gain * w[i] ? most : gain * w[i]);
    x[2 * i] *= factor;
    x[2 * i + 1] *= factor;
  }
}

struct Cycles {
  size_t period, lag;
  Span<double> x, out;

  explicit Cycles(Call& call) {
    period = call.next("period").count();
    lag = call.next("lag").count(period);
    x = call.next("x").array();
    require(period > 0 && x.size % period == 0, "x", "has the wrong length");
    out = call.next("out").array(x.size);
  }
};

inline void cyclicDifference(Call& call) {
  auto [period, lag, x, out] = Cycles(call);
  for (size_t start = 0; start < x.size; start += period) {
    for (size_t i = start; i < start + lag; i++) out[i] = x[i] - x[i + period - lag];
    for (size_t i = start + lag; i < start + period; i++) out[i] = x[i] - x[i - lag];
  }
}

inline void addCyclicAdjoint(Call& call) {
  auto [period, lag, x, out] = Cycles(call);
  for (size_t end = period; end <= x.size; end += period) {
    for (size_t i = end - period; i < end - lag; i++) out[i] += x[i] - x[i + lag];
    for (size_t i = end - lag; i < end; i++) out[i] += x[i] - x[i + lag - period];
  }
}

inline void define(Exports& exports) {
  exports.add<spreadCoils>("spreadCoils");
  exports.add<gatherCoils>("gatherCoils");
  exports.add<weighImages>("weighImages");
  exports.add<imagePower>("imagePower");
  exports.add<shrinkingFactors>("shrinkingFactors");
  exports.add<cutWeighted>("cutWeighted");
  exports.add<cyclicDifference>("cyclicDifference");
  exports.add<addCyclicAdjoint>("addCyclicAdjoint");
  gridding::define(exports);
  hermitian::define(exports);
}

}  // namespace coils
