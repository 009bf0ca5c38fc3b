// src/pixels.ts documents each kernel.
#pragma once
#include <algorithm>
#include <cmath>
#include <vector>

#include "binding.h"
#include "inverse-factor.h"
#include "simd.h"

namespace pixels {

struct Field {
  size_t planes, channels, width;
  Span<double> values;

  explicit Field(Call& call) {
    Value layout = call.next("layout");
    planes = layout.field("planes").count(1 << 10);
    channels = layout.field("channels").count(1 << 10);
    width = layout.field("width").count();
    values = call.next("field").array();
    size_t row = planes * channels * width;
    require(row > 0 && values.size % row == 0, "field", "has the wrong length");
  }

  // Calls `use` for each row with its pixels' squared lengths, and a visitor of its lines.
  template <class Use>
  void eachRow(Use use) const {
    std::vector<double> squares(width);
    size_t plane = values.size / planes;
    for (size_t at = 0; at < plane; at += channels * width) {
      auto eachLine = [&](auto visit) {
        for (size_t p = 0; p < planes; p++)
          for (size_t c = 0; c < channels; c++) visit(values.data + p * plane + at + c * width);
      };
      std::fill(squares.begin(), squares.end(), 0.0);
      eachLine([&](const double* line) {
        for (size_t j = 0; j < width; j++) squares[j] += line[j] * line[j];
      });
      use(squares.data(), eachLine);
    }
  }
};

inline double pixelLengths(Call& call) {
  Field field(call);
  std::vector<double> sums(field.width);
  field.eachRow([&](const double* squares, auto) {
    for (size_t j = 0; j < field.width; j++) sums[j] += std::sqrt(squares[j]);
  });
  double sum = 0;
  for (double part : sums) sum += part;
  return sum;
}

inline void limitPixels(Call& call) {
  Field field(call);
  double radius = call.next("radius").number();
  // So that a pixel of length zero, with a radius of zero, is not 0/0.
  double least = std::max(radius, 1e-300);
  field.eachRow([&](double* factors, auto eachLine) {
    for (size_t j = 0; j < field.width; j++) {
      double length = std::sqrt(factors[j]);
      factors[j] = radius / (length > least ? length : least);
    }
    eachLine([&](double* line) {
      for (size_t j = 0; j < field.width; j++) line[j] *= factors[j];
    });
  });
}

inline double weightedAbsolute(Call& call) {
  auto x = call.next("x").array();
  auto weights = call.next("weights").optional(x.size);
  Vector sums = {};
  size_t i = 0;
  for (; i + lanes <= x.size; i += lanes) {
    Vector value = load(x.data + i), size = value < 0 ? -value : value;
    sums += weights ? size * load(weights.data + i) : size;
  }
  double sum = total(sums);
  for (; i < x.size; i++) sum += std::abs(x[i]) * (weights ? weights[i] : 1);
  return sum;
}

inline void define(Exports& exports) {
  exports.add<pixelLengths>("pixelLengths");
  exports.add<limitPixels>("limitPixels");
  exports.add<weightedAbsolute>("weightedAbsolute");
  exports.add<inverse_factor::inverseFactor>("inverseFactor");
  exports.add<inverse_factor::applyInverseFactor>("applyInverseFactor");
}

}  // namespace pixels
