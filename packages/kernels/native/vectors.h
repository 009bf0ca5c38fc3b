// Level-1 algebra. src/vectors.ts documents each kernel.
#pragma once
#include <cmath>

#include "binding.h"
#include "shuffles.h"

namespace vectors {

inline double dot(Call& call) {
  auto x = call.next("x").array();
  auto y = call.next("y").array(x.size);
  return dotProduct(x.data, y.data, x.size);
}

inline double sum(Call& call) {
  auto x = call.next("x").array();
  Vector sums = {};
  size_t i = 0;
  for (; i + lanes <= x.size; i += lanes) sums += load(x.data + i);
  double result = total(sums);
  for (; i < x.size; i++) result += x[i];
  return result;
}

inline double largestMagnitude(Call& call) {
  auto x = call.next("x").array();
  Vector most = {};
  for (size_t i = 0; i < x.size; i += lanes) {
    Vector value = loadFirst(x.data + i, x.size - i);
    most = larger(most, larger(value, -value));
  }
  return largest(most);
}

inline void axpy(Call& call) {
  double a = call.next("a").number();
  auto x = call.next("x").array();
  auto y = call.next("y").array(x.size);
  addScaled(a, x.data, y.data, x.size);
}

inline void combine(Call& call) {
  double a = call.next("a").number();
  auto x = call.next("x").array();
  double b = call.next("b").number();
  auto y = call.next("y").array(x.size);
  auto out = call.next("out").array(x.size);
  for (size_t i = 0; i < x.size; i++) out[i] = a * x[i] + b * y[i];
}

inline void multiply(Call& call) {
  auto x = call.next("x").array();
  auto y = call.next("y").array(x.size);
  auto out = call.next("out").array(x.size);
  for (size_t i = 0; i < x.size; i++) out[i] = x[i] * y[i];
}

inline void addConstant(Call& call) {
  double a = call.next("a").number();
  auto y = call.next("y").array();
  for (size_t i = 0; i < y.size; i++) y[i] += a;
}

inline void inverseRoots(Call& call) {
  auto x = call.next("x").array();
  auto out = call.next("out").array(x.size);
  for (size_t i = 0; i < x.size; i++) out[i] = 1 / std::sqrt(x[i]);
  for (size_t i = 0; i < x.size; i++) out[i] = std::abs(out[i]) < INFINITY ? out[i] : 0;
}

inline double findNonzeros(Call& call) {
  auto x = call.next("x").array();
  auto out = call.next("out").array<int32_t>();
  require(x.size <= INT32_MAX, "x", "is too long");
  size_t count = 0;
  for (size_t i = 0; i < x.size; i += lanes) {
    Vector value = loadFirst(x.data + i, x.size - i), zero = {};
    eachBit(whereAbove(value == 0 ? zero : zero + 1, zero), i, [&](size_t place) {
      if (count < out.size) out[count] = int32_t(place);
      count++;
    });
  }
  return double(count);
}

inline void define(Exports& exports) {
  exports.add<inverseRoots>("inverseRoots");
  exports.add<findNonzeros>("findNonzeros");
  exports.add<dot>("dot");
  exports.add<sum>("sum");
  exports.add<largestMagnitude>("largestMagnitude");
  exports.add<axpy>("axpy");
  exports.add<combine>("combine");
  exports.add<multiply>("multiply");
  exports.add<addConstant>("addConstant");
}

}  // namespace vectors
