// One separable term of a filter, on a strip of rows. src/separable.ts documents it.
#pragma once
#include <algorithm>
#include <vector>

#include "binding.h"
#include "simd.h"

namespace separable {

// A weighted sum of lines. Taps of weight zero are left out.
struct Mix {
  std::vector<const double*> lines;
  std::vector<double> weights;

  void clear() {
    lines.clear();
    weights.clear();
  }

  void add(const double* line, double weight) {
    if (weight == 0) return;
    lines.push_back(line);
    weights.push_back(weight);
  }

  // out[i] = base[i] + Σ weight·line[i] for i in [from, to). `base` may be null, or `out`.
  void run(const double* base, double* out, size_t from, size_t to) const {
    size_t i = from;
    for (; i + 4 * lanes <= to; i += 4 * lanes) tile<4>(base, out, i);
    for (; i + lanes <= to; i += lanes) tile<1>(base, out, i);
    for (; i < to; i++) {
      double sum = base ? base[i] : 0;
      for (size_t k = 0; k < lines.size(); k++) sum += weights[k] * lines[k][i];
      out[i] = sum;
    }
  }

  template <size_t count>
  void tile(const double* base, double* out, size_t at) const {
    Vector sums[count] = {};
    if (base)
      for (size_t v = 0; v < count; v++) sums[v] = load(base + at + v * lanes);
    for (size_t k = 0; k < lines.size(); k++)
      for (size_t v = 0; v < count; v++) sums[v] += weights[k] * load(lines[k] + at + v * lanes);
    for (size_t v = 0; v < count; v++) store(out + at + v * lanes, sums[v]);
  }
};

struct Band {
  size_t size, reach, taps, edge;
  Span<double> weights;

  explicit Band(const Value& band)
      : size(band.field("size").count()),
        reach(band.field("reach").count(1 << 20)),
        taps(2 * reach + 1),
        edge(band.field("edge").count(size)),
        weights(band.field("weights").array(size * taps)) {}
};

inline void addSeparable(Call& call) {
  Band down(call.next("down"));
  Band across(call.next("across"));
  size_t channels = call.next("channels").count(1 << 10);
  size_t width = across.size, stride = channels * width;
  require(stride > 0 && stride < (size_t(1) << 32), "channels", "is out of range");
  Value strip = call.next("strip");
  auto own = strip.field("own").array(down.size * stride);
  auto above = strip.field("above").array();
  auto below = strip.field("below").array(above.size);
  require(above.size >= down.reach * stride, "above", "has the wrong length");
  double scale = call.next("scale").number();
  auto base = call.next("base").optional(own.size);
  auto out = call.next("out").array(own.size);

  auto rowAt = [&](int64_t row) -> const double* {
    if (row < 0) return above.data + above.size - size_t(-row) * stride;
    return size_t(row) < down.size ? own.data + row * stride : below.data + (row - down.size) * stride;
  };
  // With nothing to do across, the rows go straight to the output.
  bool direct = across.reach == 0 && across.edge == 0;
  std::vector<double> padded(width + 2 * across.reach);
  double* line = padded.data() + across.reach;
  size_t left = std::min(across.edge, width), right = std::max(left, width - left);
  Mix vertical, horizontal;
  for (size_t t = 0; t < across.taps && left < right; t++)
    horizontal.add(padded.data() + t, across.weights[left * across.taps + t]);
  if (direct) scale *= across.weights[0];

  for (size_t at = 0; at < own.size; at += width) {
    size_t row = at / stride;
    const double* start = base ? base.data + at : nullptr;
    double* result = out.data + at;
    vertical.clear();
    for (size_t t = 0; t < down.taps; t++) {
      const double* source = rowAt(int64_t(row + t) - int64_t(down.reach)) + at % stride;
      vertical.add(source, scale * down.weights[row * down.taps + t]);
    }
    if (direct || vertical.lines.empty()) {
      if (start != result || !vertical.lines.empty()) vertical.run(start, result, 0, width);
      continue;
    }
    vertical.run(nullptr, line, 0, width);
    for (size_t k = 1; k <= across.reach; k++) {
      *(line - k) = *(line - k + width);
      line[width + k - 1] = line[k - 1];
    }
    horizontal.run(start, result, left, right);
    auto single = [&](size_t j) {
      double sum = dotProduct(across.weights.data + j * across.taps, padded.data() + j, across.taps);
      result[j] = start ? start[j] + sum : sum;
    };
    for (size_t j = 0; j < left; j++) single(j);
    for (size_t j = right; j < width; j++) single(j);
  }
}

}  // namespace separable
