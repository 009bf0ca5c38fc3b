// Level-1 algebra. src/vectors.ts documents each kernel.
#pragma once
#include "binding.h"
#include "simd.h"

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

inline void define(Exports& exports) {
  exports.add<dot>("dot");
  exports.add<sum>("sum");
  exports.add<axpy>("axpy");
  exports.add<combine>("combine");
  exports.add<multiply>("multiply");
  exports.add<addConstant>("addConstant");
}

}  // namespace vectors
