// Moves between the lanes of vectors, and loads and stores of fewer entries than a vector has.
#pragma once
#include <algorithm>
#include <cstdint>
#include <utility>

#include "simd.h"

// For small functions whose vectors must stay in registers.
#define ALWAYS_INLINE inline __attribute__((always_inline))

// Lane k of the result is lane source(k) of `a` followed by `b`.
template <size_t (*source)(size_t), size_t... k>
ALWAYS_INLINE Vector shuffle(Vector a, Vector b, std::index_sequence<k...>) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, source(k)...);
#else
  typedef uint64_t Indices __attribute__((vector_size(sizeof(Vector))));
  return __builtin_shuffle(a, b, Indices{source(k)...});
#endif
}

template <size_t (*source)(size_t)>
ALWAYS_INLINE Vector shuffle(Vector a, Vector b) {
  return shuffle<source>(a, b, std::make_index_sequence<lanes>());
}

// The even entries for `part` 0, and the odd ones for 1.
template <size_t part>
constexpr size_t unzipping(size_t k) {
  return 2 * k + part;
}

// The first or the second half of a₀ b₀ a₁ b₁ …
template <size_t half>
constexpr size_t zipping(size_t k) {
  return (k % 2) * lanes + half * lanes / 2 + k / 2;
}

constexpr size_t reversing(size_t k) { return lanes - 1 - k; }

// Exchanges the odd runs of `run` lanes in `a` with the even ones in `b`, and gives either.
template <size_t run, size_t which>
constexpr size_t exchanging(size_t k) {
  return (k & run ? lanes + k - run : k) + which * run;
}

ALWAYS_INLINE Vector reversed(Vector value) { return shuffle<reversing>(value, value); }
ALWAYS_INLINE double reversed(double value) { return value; }

template <size_t run = 1>
ALWAYS_INLINE void transpose(Vector (&rows)[lanes]) {
#pragma GCC unroll 8
  for (size_t k = 0; k < lanes; k++) {
    if (k & run) continue;
    Vector a = rows[k], b = rows[k | run];
    rows[k] = shuffle<exchanging<run, 0>>(a, b);
    rows[k | run] = shuffle<exchanging<run, 1>>(a, b);
  }
  if constexpr (2 * run < lanes) transpose<2 * run>(rows);
}

// Touches the first `count` entries only, at most a vector's, and gives zero for the rest.
ALWAYS_INLINE Vector loadUpTo(const double* from, size_t count) {
#if defined(__AVX512F__)
  return _mm512_maskz_loadu_pd((1u << count) - 1, from);
#elif defined(__AVX2__)
  return _mm256_maskload_pd(from, __m256i{0, 1, 2, 3} < static_cast<long long>(count));
#else
  return Vector{count > 0 ? from[0] : 0, count > 1 ? from[1] : 0};
#endif
}

ALWAYS_INLINE Vector loadFirst(const double* from, size_t count) {
  return count >= lanes ? load(from) : loadUpTo(from, count);
}

ALWAYS_INLINE void storeFirst(double* to, Vector value, size_t count) {
  if (count >= lanes) return store(to, value);
#if defined(__AVX512F__)
  _mm512_mask_storeu_pd(to, (1u << count) - 1, value);
#elif defined(__AVX2__)
  _mm256_maskstore_pd(to, __m256i{0, 1, 2, 3} < static_cast<long long>(count), value);
#else
  if (count) to[0] = value[0];
#endif
}
