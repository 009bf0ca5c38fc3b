// Complex numbers, alone or a vector's worth at a time, and the roots of unity.
#pragma once
#include <cmath>
#include <vector>

#include "shuffles.h"

namespace transforms {

template <class T>
struct Complex {
  T re, im;
};

using Scalar = Complex<double>;
// With the parts apart, complex arithmetic needs no shuffles.
using Bundle = Complex<Vector>;

template <class T>
ALWAYS_INLINE Complex<T> operator+(Complex<T> a, Complex<T> b) {
  return {a.re + b.re, a.im + b.im};
}

template <class T>
ALWAYS_INLINE Complex<T> operator-(Complex<T> a, Complex<T> b) {
  return {a.re - b.re, a.im - b.im};
}

template <class T, class Factor>
ALWAYS_INLINE Complex<T> operator*(Complex<T> a, Complex<Factor> b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

template <class T>
ALWAYS_INLINE Complex<T> operator*(Complex<T> a, double factor) {
  return {a.re * factor, a.im * factor};
}

template <class T>
ALWAYS_INLINE Complex<T> conjugate(Complex<T> a) {
  return {a.re, -a.im};
}

template <class T>
ALWAYS_INLINE Complex<T> overI(Complex<T> a) {
  return {a.im, -a.re};
}

template <class T>
ALWAYS_INLINE Complex<T> reversed(Complex<T> a) {
  return {::reversed(a.re), ::reversed(a.im)};
}

ALWAYS_INLINE Bundle unzip(Vector low, Vector high) {
  return {shuffle<unzipping<0>>(low, high), shuffle<unzipping<1>>(low, high)};
}

template <size_t half>
ALWAYS_INLINE Vector zip(Bundle value) {
  return shuffle<zipping<half>>(value.re, value.im);
}

// Loops that end on single entries are written once, for a `Step` of either width.
struct Wide {
  static constexpr size_t count = lanes;
  static Vector read(const double* from) { return load(from); }
  static void write(double* to, Vector value) { store(to, value); }
  static Bundle readPairs(const double* from) { return unzip(load(from), load(from + lanes)); }
  static void writePairs(double* to, Bundle value) {
    store(to, zip<0>(value));
    store(to + lanes, zip<1>(value));
  }
};

struct Narrow {
  static constexpr size_t count = 1;
  static double read(const double* from) { return *from; }
  static void write(double* to, double value) { *to = value; }
  static Scalar readPairs(const double* from) { return {from[0], from[1]}; }
  static void writePairs(double* to, Scalar value) { to[0] = value.re, to[1] = value.im; }
};

template <class Body>
ALWAYS_INLINE void eachStep(size_t from, size_t to, Body body) {
  for (; from + lanes <= to; from += lanes) body(Wide(), from);
  for (; from < to; from++) body(Narrow(), from);
}

// exp(−2πik/order) for k below `order`, as the product of entries of two tables of about √order.
// That is accurate to a few units in the last place, and quick to set up.
class Roots {
 public:
  explicit Roots(size_t order) {
    while (size_t(1) << 2 * shift < order) shift++;
    auto root = [&](size_t k) {
      long double angle = -6.283185307179586476925286766559L * k / order;
      return Scalar{double(std::cos(angle)), double(std::sin(angle))};
    };
    for (size_t k = 0; k < order; k += size_t(1) << shift) coarse.push_back(root(k));
    for (size_t k = 0; k < (size_t(1) << shift) + lanes; k++) fine.push_back(root(k));
  }

  Scalar operator[](size_t k) const { return from(Narrow(), k); }

  // The roots k, k + 1, … that fill a step.
  template <class Step>
  ALWAYS_INLINE auto from(Step, size_t k) const -> decltype(Step::readPairs(nullptr)) {
    return Step::readPairs(&fine[k & ((size_t(1) << shift) - 1)].re) * coarse[k >> shift];
  }

 private:
  size_t shift = 0;
  std::vector<Scalar> coarse, fine;
};

}  // namespace transforms
