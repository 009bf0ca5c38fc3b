// Differences, shifted sums and index maps. src/stencils.ts documents each kernel.
#pragma once
#include <algorithm>

#include "binding.h"
#include "separable.h"
#include "simd.h"

namespace stencils {

// An image seen as lines along its last axis.
struct Grid {
  size_t axes, sizes[3] = {1, 1, 1}, lines;
  Span<double> image, field;

  explicit Grid(Call& call) {
    auto shape = call.next("shape").array<int32_t>();
    axes = shape.size;
    require(axes >= 1 && axes <= 3, "shape", "is out of range");
    double pixels = 1;
    for (size_t k = 0; k < axes; k++) {
      int32_t size = shape[k];
      require(size > 0, "shape", "is out of range");
      pixels *= double(sizes[3 - axes + k] = size);
    }
    image = call.next("image").array();
    require(double(image.size) == pixels, "image", "has the wrong length");
    field = call.next("field").array();
    size_t slab = axes * image.size / sizes[3 - axes];
    require(field.size % slab == 0 && field.size <= axes * image.size, "field",
            "has the wrong length");
    lines = axes == 1 ? 1 : field.size / (axes * sizes[2]);
  }

  // Calls `use` for each line with the axis count as a constant, the line's first pixel, how many
  // of its pixels the field covers, and the distance to the next line along each outer axis (0 at
  // the edge).
  template <class Use>
  void eachLine(Use use) const {
    for (size_t line = 0; line < lines; line++) {
      size_t row = line % sizes[1] + 1 < sizes[1] ? sizes[2] : 0;
      size_t plane = line / sizes[1] + 1 < sizes[0] ? sizes[1] * sizes[2] : 0;
      size_t first = line * sizes[2];
      if (axes == 1) use(std::integral_constant<size_t, 1>(), first, field.size, plane, row);
      if (axes == 2) use(std::integral_constant<size_t, 2>(), first, sizes[2], plane, row);
      if (axes == 3) use(std::integral_constant<size_t, 3>(), first, sizes[2], plane, row);
    }
  }
};

inline void differences(Call& call) {
  Grid grid(call);
  grid.eachLine([&](auto axes, size_t first, size_t count, size_t plane, size_t row) {
    const double* x = grid.image.data + first;
    double* out = grid.field.data + axes * first;
    auto write = [&](size_t i, size_t next) {
      if (axes == 3) out[axes * i] = x[i + plane] - x[i];
      if (axes >= 2) out[axes * i + axes - 2] = x[i + row] - x[i];
      out[axes * i + axes - 1] = x[next] - x[i];
    };
    size_t inner = std::min(count, grid.sizes[2] - 1);
    for (size_t i = 0; i < inner; i++) write(i, i + 1);
    if (inner < count) write(inner, inner);
  });
}

inline void differencesAdjoint(Call& call) {
  Grid grid(call);
  std::fill_n(grid.image.data, grid.image.size, 0.0);
  grid.eachLine([&](auto axes, size_t first, size_t count, size_t plane, size_t row) {
    double* x = grid.image.data + first;
    const double* field = grid.field.data + axes * first;
    auto spread = [&](size_t axis, size_t step, size_t end) {
      for (size_t i = 0; i < end; i++) x[i] -= field[axes * i + axis];
      for (size_t i = 0; i < end; i++) x[i + step] += field[axes * i + axis];
    };
    if (plane) spread(0, plane, count);
    if (row) spread(axes - 2, row, count);
    spread(axes - 1, 1, std::min(count, grid.sizes[2] - 1));
  });
}

inline void sumShifts(Call& call) {
  auto shifts = call.next("shifts").array<int32_t>();
  auto weights = call.next("weights").array(shifts.size);
  auto x = call.next("x").array();
  auto out = call.next("out").array();
  // A stretch of the output stays in the first-level cache while every shift is added to it.
  constexpr int64_t stretch = 1024;
  for (int64_t start = 0; start < int64_t(out.size); start += stretch) {
    int64_t end = std::min(start + stretch, int64_t(out.size));
    std::fill(out.data + start, out.data + end, 0.0);
    for (size_t k = 0; k < shifts.size; k++) {
      int64_t shift = shifts[k];
      int64_t from = std::max(start, -shift), to = std::min(end, int64_t(x.size) - shift);
      if (from < to) addScaled(weights[k], x.data + from + shift, out.data + from, to - from);
    }
  }
}

template <bool adjoint>
void move(Call& call) {
  auto places = call.next("places").array<int32_t>();
  auto whole = call.next("whole").array();
  auto part = call.next("part").array(places.size);
  if (adjoint) std::fill_n(whole.data, whole.size, 0.0);
  for (size_t k = 0; k < places.size; k++) {
    int32_t place = places[k];
    if (!adjoint) part[k] = place == -1 ? 0 : whole[checked(place, whole.size)];
    else if (place != -1) whole[checked(place, whole.size)] += part[k];
  }
}

inline void define(Exports& exports) {
  exports.add<differences>("differences");
  exports.add<differencesAdjoint>("differencesAdjoint");
  exports.add<sumShifts>("sumShifts");
  exports.add<separable::addSeparable>("addSeparable");
  exports.add<move<false>>("gather");
  exports.add<move<true>>("scatter");
}

}  // namespace stencils
