// What coordinate descent does between its sweeps. src/moves.ts documents each kernel.
#pragma once
#include <utility>

#include "shrinkage.h"

namespace moves {

inline double visitOrder(Call& call) {
  auto x = call.next("x").array();
  bool all = call.next("all").flag();
  uint64_t state = call.next("seed").count(size_t(1) << 30);
  auto out = call.next("out").array<int32_t>(x.size);
  require(x.size <= INT32_MAX, "x", "is too long");
  size_t count = 0;
  size_t end = x.size;
  while (end > 0 && !all && x[end - 1] == 0) end--;
  for (size_t j = 0; j < end; j++) {
    out[count] = int32_t(j);
    count += all | (x[j] != 0);
  }
  constexpr uint64_t modulus = 2147483647;
  if (state == 0) state = modulus - 1;
  for (size_t size = count; size > 1; size--) {
    state = 48271 * state % modulus;
    std::swap(out[size - 1], out[size_t(double(state) / double(modulus) * double(size))]);
  }
  return double(count);
}

inline double confineMove(Call& call) {
  auto x = call.next("x").array();
  bool stop = call.next("stop").flag();
  auto move = call.next("move").array(x.size);
  auto cut = call.next("cut").array(x.size);
  size_t count = 0;
  for (size_t j = 0; j < x.size; j++) {
    double value = x[j], step = move[j];
    bool beyond = stop ? (value + step) * value < 0 : (value == 0) & (step != 0);
    cut[j] = beyond ? -value - step : 0;
    move[j] = beyond ? -value : step;
    count += beyond;
  }
  return double(count);
}

inline void penaltySlopes(Call& call) {
  Shrinkage penalty(call.next("penalty"));
  auto x = call.next("x").array();
  auto out = call.next("out").array(x.size);
  for (size_t j = 0; j < x.size; j++)
    out[j] = (x[j] == 0 ? 0 : std::copysign(penalty.l1, x[j])) + penalty.ridge * x[j];
}

inline void define(Exports& exports) {
  exports.add<visitOrder>("visitOrder");
  exports.add<confineMove>("confineMove");
  exports.add<penaltySlopes>("penaltySlopes");
}

}  // namespace moves
