// Matrix-vector products. src/products.ts documents each kernel.
#pragma once
#include "batch.h"
#include "lines.h"

namespace products {

// Dense lines go several at a time: the vector is read once for all, and memory serves several
// streams faster than one.
constexpr size_t group = 8;

template <class T>
void dotGroup(const T* const* lines, const double* v, size_t length, double* out) {
  Vector sums[group] = {};
  size_t i = 0;
  for (; i + lanes <= length; i += lanes) {
    Vector part = load(v + i);
    for (size_t k = 0; k < group; k++) sums[k] += load(lines[k] + i) * part;
  }
  for (size_t k = 0; k < group; k++) {
    double sum = total(sums[k]);
    for (size_t rest = i; rest < length; rest++) sum += lines[k][rest] * v[rest];
    out[k] = sum;
  }
}

template <class T>
void addGroup(const T* const* lines, const double* factors, size_t length, double* out) {
  size_t i = 0;
  for (; i + lanes <= length; i += lanes) {
    Vector sum = load(out + i);
    for (size_t k = 0; k < group; k++) sum += factors[k] * load(lines[k] + i);
    store(out + i, sum);
  }
  for (; i < length; i++)
    for (size_t k = 0; k < group; k++) out[i] += factors[k] * lines[k][i];
}

template <class T>
void dotBatch(const Batch<T>& batch, const double* v, double* out) {
  batch.sumAgainst(v, [=](auto line, size_t k) { return line.values[k] * v[line.position(k)]; }, out);
}

inline void dotLines(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    using Lines = decltype(lines);
    auto v = call.next("v").array(lines.length);
    Value result = call.next("out");
    Selection select(call.next("select"), lines.count);
    auto out = result.array(select.size);
    size_t k = 0;
    if constexpr (Lines::dense) {
      for (; k + group <= select.size; k += group) {
        const typename Lines::Entry* chosen[group];
        for (size_t g = 0; g < group; g++) chosen[g] = lines[select[k + g]].values;
        dotGroup(chosen, v.data, lines.length, out.data + k);
      }
    } else if (select.chosen) {
      for (; k + 4 < select.size; k++) {
        lines[select[k + 4]].prefetch();
        out[k] = lines[select[k]].dot(v.data);
      }
    } else if (areShort(lines)) {
      while (k < lines.count) {
        Batch batch(lines, k);
        dotBatch(batch, v.data, out.data + k);
        k += batch.count;
      }
    }
    for (; k < select.size; k++) out[k] = lines[select[k]].dot(v.data);
  });
}

inline void addLines(Call& call) {
  withLines(call.next("lines"), [&](auto lines) {
    using Lines = decltype(lines);
    Value given = call.next("factors");
    auto out = call.next("out").array(lines.length);
    Selection select(call.next("select"), lines.count);
    auto factors = given.array(select.size);
    if constexpr (Lines::dense) {
      const typename Lines::Entry* waiting[group];
      double waitingFactors[group];
      size_t size = 0;
      for (size_t k = 0; k < select.size; k++) {
        if (factors[k] == 0) continue;
        waiting[size] = lines[select[k]].values;
        waitingFactors[size++] = factors[k];
        if (size < group) continue;
        addGroup(waiting, waitingFactors, lines.length, out.data);
        size = 0;
      }
      for (size_t k = 0; k < size; k++) addScaled(waitingFactors[k], waiting[k], out.data, out.size);
    } else {
      for (size_t k = 0; k < select.size; k++)
        if (factors[k] != 0) lines[select[k]].addTo(factors[k], out.data);
    }
  });
}

inline void define(Exports& exports) {
  exports.add<dotLines>("dotLines");
  exports.add<addLines>("addLines");
}

}  // namespace products
