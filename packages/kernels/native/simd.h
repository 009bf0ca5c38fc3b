// One vector type, as wide as the level being compiled, so that each loop is written once.
#pragma once
#include <cstddef>
#include <cstring>

#if defined(__AVX2__)
#include <immintrin.h>
#endif

#if defined(__AVX512F__)
constexpr size_t lanes = 8;
#elif defined(__AVX2__)
constexpr size_t lanes = 4;
#else
constexpr size_t lanes = 2;
#endif

typedef double Vector __attribute__((vector_size(lanes * sizeof(double))));
typedef double LooseVector __attribute__((vector_size(lanes * sizeof(double)), aligned(8), may_alias));

inline Vector load(const double* from) { return *reinterpret_cast<const LooseVector*>(from); }

inline Vector load(const float* from) {
#if defined(__AVX512F__)
  return _mm512_maskz_cvtps_pd(0xff, _mm256_loadu_ps(from));
#elif defined(__AVX2__)
  return _mm256_cvtps_pd(_mm_loadu_ps(from));
#else
  return Vector{from[0], from[1]};
#endif
}

inline void store(double* to, Vector value) { *reinterpret_cast<LooseVector*>(to) = value; }

inline void store(float* to, Vector value) {
  typedef float Narrow __attribute__((vector_size(lanes * sizeof(float)), aligned(4), may_alias));
  *reinterpret_cast<Narrow*>(to) = __builtin_convertvector(value, Narrow);
}

inline Vector larger(Vector a, Vector b) { return a < b ? b : a; }

inline Vector roots(Vector value) {
#if defined(__AVX512F__)
  return _mm512_maskz_sqrt_pd(0xff, value);
#elif defined(__AVX2__)
  return _mm256_sqrt_pd(value);
#else
  return Vector{__builtin_sqrt(value[0]), __builtin_sqrt(value[1])};
#endif
}

inline double largest(Vector value) {
  double most = value[0];
  for (size_t k = 1; k < lanes; k++) most = most < value[k] ? value[k] : most;
  return most;
}

// A bit for each lane in which a > b.
inline unsigned whereAbove(Vector a, Vector b) {
#if defined(__AVX512F__)
  return _mm512_cmp_pd_mask(a, b, _CMP_GT_OQ);
#elif defined(__AVX2__)
  return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_GT_OQ));
#else
  return (a[0] > b[0]) + 2 * (a[1] > b[1]);
#endif
}

template <class Visit>
inline void eachBit(unsigned bits, size_t first, Visit visit) {
  for (; bits; bits &= bits - 1) visit(first + __builtin_ctz(bits));
}

inline double total(Vector value) {
  double parts[lanes];
  store(parts, value);
  for (size_t width = lanes / 2; width > 0; width /= 2)
    for (size_t k = 0; k < width; k++) parts[k] += parts[k + width];
  return parts[0];
}

template <class T>
inline double dotProduct(const T* x, const double* y, size_t size) {
  Vector sums[4] = {};
  size_t i = 0;
  for (; i + 4 * lanes <= size; i += 4 * lanes)
    for (size_t k = 0; k < 4; k++) sums[k] += load(x + i + k * lanes) * load(y + i + k * lanes);
  for (; i + lanes <= size; i += lanes) sums[0] += load(x + i) * load(y + i);
  double sum = total((sums[0] + sums[1]) + (sums[2] + sums[3]));
  for (; i < size; i++) sum += x[i] * y[i];
  return sum;
}

template <class T>
inline void addScaled(double factor, const T* x, double* y, size_t size) {
  size_t i = 0;
  for (; i + lanes <= size; i += lanes) store(y + i, load(y + i) + factor * load(x + i));
  for (; i < size; i++) y[i] += factor * x[i];
}
