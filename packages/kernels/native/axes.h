// The shape of a row-major array and the axes of it to transform, checked and copied.
#pragma once
#include <algorithm>

#include "binding.h"

namespace transforms {

struct Axes {
  static constexpr size_t most = 8;
  size_t rank, sizes[most];
  // For each axis, its place in the caller's list, or −1.
  int listed[most];
  size_t count;

  Axes(Value shapeValue, Value axesValue) {
    auto shape = shapeValue.array<int32_t>();
    auto axes = axesValue.array<int32_t>();
    rank = shape.size;
    count = axes.size;
    require(rank <= most, "shape", "is out of range");
    double entries = 1;
    for (size_t axis = 0; axis < rank; axis++) {
      int32_t size = shape[axis];
      require(size >= 0, "shape", "is out of range");
      entries *= double(sizes[axis] = size);
      listed[axis] = -1;
    }
    require(entries <= INT32_MAX, "shape", "is out of range");
    for (size_t k = 0; k < count; k++) {
      uint32_t axis = axes[k];
      require(axis < rank && listed[axis] < 0, "axes", "is out of range");
      listed[axis] = int(k);
    }
  }

  bool has(size_t axis) const { return listed[axis] >= 0; }

  size_t product(size_t from, size_t to) const {
    size_t result = 1;
    while (from < to) result *= sizes[from++];
    return result;
  }

  size_t entries() const { return product(0, rank); }
  size_t after(size_t axis) const { return product(axis + 1, rank); }

  // Cuts the leading axes that are not transformed down to one item, if an item fills many tiles,
  // and gives the number of items. Each then stays in the cache from one axis to the next.
  size_t takeBatch() {
    size_t items = 1;
    for (size_t axis = 0; axis < rank && !has(axis) && count > 1 && after(axis) >= 4096; axis++) {
      items *= sizes[axis];
      sizes[axis] = 1;
    }
    return items;
  }
};

}  // namespace transforms
