// src/penalties.ts documents each kernel.
#pragma once
#include "binding.h"
#include "simd.h"

namespace penalties {

inline void excess(Call& call) {
  auto values = call.next("values").array();
  double level = call.next("level").number();
  auto out = call.next("out").array(4);
  const Vector zero = {};
  Vector count = {}, sum = {}, over = {}, squares = {};
  auto add = [&](Vector value) {
    auto below = value <= level;
    Vector rise = below ? zero : value - level;
    count += below ? zero : zero + 1;
    sum += below ? zero : value;
    over += rise;
    squares += rise * rise;
  };
  size_t i = 0;
  for (; i + lanes <= values.size; i += lanes) add(load(values.data + i));
  Vector rest = zero + level;
  for (size_t k = 0; i + k < values.size; k++) rest[k] = values[i + k];
  add(rest);
  out[0] = total(count), out[1] = total(sum), out[2] = total(over), out[3] = total(squares);
}

inline void define(Exports& exports) { exports.add<excess>("excess"); }

}  // namespace penalties
