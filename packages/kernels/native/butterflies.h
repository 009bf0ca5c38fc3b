// One pass of an FFT by decimation in time, in place, with a separate line in each lane.
#pragma once
#include "bundle.h"

namespace transforms {

// An odd radix costs about itself in products for each entry; past this a convolution is cheaper.
constexpr size_t largestRadix = 97;

ALWAYS_INLINE void butterfly(Bundle& a, Bundle& b) {
  Bundle sum = a + b;
  b = a - b;
  a = sum;
}

ALWAYS_INLINE void butterfly(Bundle& a, Bundle& b, Bundle& c, Bundle& d) {
  Bundle evenSum = a + c, evenGap = a - c, oddSum = b + d, oddGap = overI(b - d);
  a = evenSum + oddSum;
  b = evenGap + oddGap;
  c = evenSum - oddSum;
  d = evenGap - oddGap;
}

template <size_t radix>
ALWAYS_INLINE void evenButterfly(Bundle* x, Bundle* out, size_t stride) {
  if constexpr (radix == 4) butterfly(x[0], x[2]), butterfly(x[1], x[3]), x[3] = overI(x[3]);
  if constexpr (radix == 8) {
    butterfly(x[0], x[2], x[4], x[6]);
    butterfly(x[1], x[3], x[5], x[7]);
    x[3] = (overI(x[3]) + x[3]) * M_SQRT1_2;
    x[5] = overI(x[5]);
    x[7] = (overI(x[7]) - x[7]) * M_SQRT1_2;
  }
#pragma GCC unroll 4
  for (size_t k = 0; k < radix / 2; k++) {
    out[k * stride] = x[2 * k] + x[2 * k + 1];
    out[(k + radix / 2) * stride] = x[2 * k] - x[2 * k + 1];
  }
}

// Outputs k and radix − k share their cosines and their sines. `roots` has those of each (k, j).
ALWAYS_INLINE void oddButterfly(size_t radix, const Scalar* roots, Bundle* x, Bundle* out,
                                size_t stride) {
  Bundle total = x[0];
#pragma GCC unroll 3
  for (size_t j = 1; j <= radix / 2; j++) {
    butterfly(x[j], x[radix - j]);
    total = total + x[j];
  }
  out[0] = total;
#pragma GCC unroll 3
  for (size_t k = 1; k <= radix / 2; k++) {
    Bundle cosines = x[0] + x[1] * roots->re, sines = x[radix - 1] * roots->im;
    roots++;
#pragma GCC unroll 2
    for (size_t j = 2; j <= radix / 2; j++, roots++) {
      cosines = cosines + x[j] * roots->re;
      sines = sines + x[radix - j] * roots->im;
    }
    out[k * stride] = cosines - overI(sines);
    out[(radix - k) * stride] = cosines + overI(sines);
  }
}

// Joins `radix` neighbouring transforms of length `span` into one.
class Pass {
 public:
  const size_t radix, span;

  // `roots` are of the order `size`.
  Pass(size_t radix, size_t span, const Roots& roots, size_t size) : radix(radix), span(span) {
    size_t step = size / (radix * span);
    for (size_t k = 1; k < span; k++)
      for (size_t j = 1; j < radix; j++) twiddles.push_back(roots[j * k * step]);
    for (size_t k = 1; k <= radix / 2; k++)
      for (size_t j = 1; j <= radix / 2; j++) own.push_back(roots[j * k % radix * (size / radix)]);
  }

  void run(Bundle* data, size_t length) const {
    switch (radix) {
      case 2: return sweep<2>(data, length);
      case 3: return sweep<3>(data, length);
      case 4: return sweep<4>(data, length);
      case 5: return sweep<5>(data, length);
      case 7: return sweep<7>(data, length);
      case 8: return sweep<8>(data, length);
      default: return sweep<0>(data, length);
    }
  }

 private:
  // `fixed` is the radix, or 0 for any odd one.
  template <size_t fixed>
  __attribute__((noinline)) void sweep(Bundle* __restrict data, size_t length) const {
    const size_t count = fixed ? fixed : radix, stride = span;
    for (Bundle* block = data; block < data + length; block += count * stride) {
      const Scalar* twiddle = twiddles.data();
      for (Bundle* at = block; at < block + stride; at++) {
        Bundle x[fixed ? fixed : largestRadix];
        x[0] = *at;
#pragma GCC unroll 8
        for (size_t j = 1; j < count; j++) x[j] = at[j * stride];
        if (at != block) {
#pragma GCC unroll 8
          for (size_t j = 1; j < count; j++) x[j] = x[j] * *twiddle++;
        }
        if constexpr (fixed > 0 && fixed % 2 == 0) evenButterfly<fixed>(x, at, stride);
        else oddButterfly(count, own.data(), x, at, stride);
      }
    }
  }

  std::vector<Scalar> twiddles, own;
};

}  // namespace transforms
