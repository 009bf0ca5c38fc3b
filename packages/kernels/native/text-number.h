// Decimal text to the nearest double. Written by hand because libc++ has no floating-point
// from_chars on many systems, and strtod alone is too slow.
#pragma once
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <string>

namespace text {

using Byte = uint8_t;

inline bool isDigit(Byte c) { return unsigned(c - '0') < 10; }

// Appends the digits at `p` to `value`, which wraps round past 19 of them.
inline const Byte* readDigits(const Byte* p, const Byte* end, uint64_t& value) {
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  constexpr uint64_t ones = 0x0101010101010101;
  for (uint64_t word; end - p >= 8; p += 8) {
    std::memcpy(&word, p, 8);
    word ^= '0' * ones;
    if ((word | (word + 6 * ones)) & (0xf0 * ones)) break;
    // Neighbouring digits join into pairs, pairs into fours, fours into eight.
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    value = value * 100000000 + uint32_t(word * 10000 + (word >> 32));
  }
#endif
  for (; p < end && isDigit(*p); p++) value = value * 10 + (*p - '0');
  return p;
}

// 5^27 is the last power of five in 64 bits, and 10^22 the last power of ten exact in a double.
struct Powers {
  uint64_t five[28] = {1};
  double ten[23] = {1};
  constexpr Powers() {
    for (int k = 1; k < 28; k++) five[k] = 5 * five[k - 1];
    for (int k = 1; k < 23; k++) ten[k] = 10 * ten[k - 1];
  }
};
constexpr Powers powers;

inline double powerOfTwo(int64_t exponent) {
  uint64_t bits = uint64_t(1023 + exponent) << 52;
  double result;
  std::memcpy(&result, &bits, 8);
  return result;
}

// digits × 10^exponent with a single rounding, where machine arithmetic allows it.
inline bool scaleExactly(uint64_t digits, int64_t exponent, double& result) {
  if (digits <= uint64_t(1) << 53 && exponent >= -22 && exponent <= 22) {
    double exact = double(int64_t(digits));
    result = exponent < 0 ? exact / powers.ten[-exponent] : exact * powers.ten[exponent];
    return true;
  }
#if defined(__SIZEOF_INT128__)
  if (digits == 0 || exponent < -27 || exponent > 27) return false;
  if (exponent >= 0) {
    result = double(__uint128_t(digits) * powers.five[exponent]) * powerOfTwo(exponent);
    return true;
  }
  // The quotient has 62 or 63 bits. A remainder sets its last, which settles ties rightly.
  uint64_t divisor = powers.five[-exponent];
  int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(divisor);
  __uint128_t dividend = __uint128_t(digits) << shift;
  uint64_t quotient = uint64_t(dividend / divisor);
  quotient |= quotient * divisor != uint64_t(dividend);
  result = double(int64_t(quotient)) * powerOfTwo(exponent - shift);
  return true;
#else
  return false;
#endif
}

// The rare rest. strtod gets no decimal mark, so the locale cannot matter.
__attribute__((noinline)) inline double scaleSlowly(const Byte* p, const Byte* end,
                                                    int64_t exponent) {
  std::string plain;
  for (; p < end; p++)
    if (isDigit(*p)) plain += char(*p);
  return std::strtod((plain + 'e' + std::to_string(exponent)).c_str(), nullptr);
}

// Reads the longest number at `start`, and gives its end: `start` itself if there is none.
inline const Byte* readNumber(const Byte* start, const Byte* end, int decimal, double& result) {
  if (start == end) return start;
  bool negative = *start == '-';
  const Byte* first = start + (negative || *start == '+');
  const Byte* p = first;
  uint64_t digits = 0;
  for (; p < end && isDigit(*p); p++) digits = digits * 10 + (*p - '0');
  int64_t count = p - first, exponent = 0;
  if (p < end && *p == decimal) {
    const Byte* fraction = p + 1;
    p = readDigits(fraction, end, digits);
    exponent = fraction - p;
    count -= exponent;
  }
  if (count == 0) return start;
  const Byte* last = p;
  if (end - p > 1 && (*p | 0x20) == 'e') {
    const Byte* q = p + 1 + (p[1] == '-' || p[1] == '+');
    if (q < end && isDigit(*q)) {
      int64_t written = 0;
      for (; q < end && isDigit(*q); q++)
        if (written < int64_t(1) << 40) written = written * 10 + (*q - '0');
      exponent += p[1] == '-' ? -written : written;
      p = q;
    }
  }
  for (const Byte* q = first; count > 19 && q < last && (*q == '0' || *q == decimal); q++)
    count -= *q == '0';
  if (count > 19 || !scaleExactly(digits, exponent, result))
    result = scaleSlowly(first, last, exponent);
  result = __builtin_copysign(result, 0.5 - negative);
  return p;
}

}  // namespace text
