// src/gridding.ts documents each kernel.
#pragma once
#include <algorithm>

#include "binding.h"

namespace gridding {

constexpr size_t mostWidth = 16;

// The cells that a sample touches along one axis. An axis that the grid lacks has one.
struct Reach {
  size_t size = 1, width = 1;
  size_t cells[mostWidth] = {};
  double weights[mostWidth] = {1};
};

// Calls link(sample, cell, weight), with pointers to complex numbers, after clearing one side.
template <bool toGrid, class Link>
inline void eachLink(Call& call, Link link) {
  Value plan = call.next("plan");
  auto shape = plan.field("shape").array<int32_t>();
  size_t axes = shape.size, width = plan.field("width").count(mostWidth);
  require(axes >= 1 && axes <= 3, "shape", "is out of range");
  Reach reaches[3];
  Reach* real = reaches + 3 - axes;
  double numbers = 2;
  for (size_t axis = 0; axis < axes; axis++) {
    int32_t size = shape[axis];
    require(size > 0, "shape", "is out of range");
    real[axis].size = size;
    real[axis].width = width;
    numbers *= size;
  }
  auto samples = call.next("samples").array();
  auto grid = call.next("grid").array();
  require(double(grid.size) == numbers, "grid", "has the wrong length");
  require(samples.size % 2 == 0, "samples", "has the wrong length");
  auto starts = plan.field("starts").array<int32_t>(samples.size / 2 * axes);
  auto weights = plan.field("weights").array(starts.size * width);
  auto cleared = toGrid ? grid : samples;
  std::fill_n(cleared.data, cleared.size, 0);

  const auto& [outer, middle, inner] = reaches;
  for (size_t sample = 0; sample < samples.size / 2; sample++) {
    for (size_t axis = 0; axis < axes; axis++) {
      size_t line = sample * axes + axis, cell = checked(starts[line], real[axis].size);
      for (size_t t = 0; t < width; t++) {
        real[axis].cells[t] = cell;
        real[axis].weights[t] = weights[line * width + t];
        if (++cell == real[axis].size) cell = 0;
      }
    }
    double value[2] = {samples[2 * sample], samples[2 * sample + 1]};
    for (size_t i = 0; i < outer.width; i++) {
      for (size_t j = 0; j < middle.width; j++) {
        double* row = grid.data + 2 * (outer.cells[i] * middle.size + middle.cells[j]) * inner.size;
        double weight = outer.weights[i] * middle.weights[j];
        for (size_t k = 0; k < inner.width; k++)
          link(value, row + 2 * inner.cells[k], weight * inner.weights[k]);
      }
    }
    if (!toGrid) std::copy_n(value, 2, samples.data + 2 * sample);
  }
}

inline void spreadSamples(Call& call) {
  eachLink<true>(call, [](double* sample, double* cell, double weight) {
    for (size_t part = 0; part < 2; part++) cell[part] += weight * sample[part];
  });
}

inline void interpolateSamples(Call& call) {
  eachLink<false>(call, [](double* sample, double* cell, double weight) {
    for (size_t part = 0; part < 2; part++) sample[part] += weight * cell[part];
  });
}

inline void define(Exports& exports) {
  exports.add<spreadSamples>("spreadSamples");
  exports.add<interpolateSamples>("interpolateSamples");
}

}  // namespace gridding
