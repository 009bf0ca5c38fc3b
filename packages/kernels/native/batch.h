// Sums over short sparse lines. A loop for each line would end in a mispredicted branch, which costs
// more than its entries do. So one loop works out the terms of many lines, and masks add them up.
#pragma once
#include "lines.h"
#include "shuffles.h"

// Lines that follow each other in memory, from a given one on. It has at least that one.
template <class T>
class Batch {
 public:
  size_t count = 1;

  Batch(const SparseLines<T>& lines, size_t from, size_t most = mostLines)
      : all(lines[from]) {
    ends[0] = all.size;
    for (; count < std::min(most, mostLines) && from + count < lines.count; count++) {
      auto next = lines[from + count];
      if (next.values != all.values + all.size || all.size + next.size > mostEntries) break;
      ends[count] = all.size += next.size;
    }
  }

  void sizes(double* out) const {
    for (size_t j = 0, start = 0; j < count; start = ends[j++]) out[j] = double(ends[j] - start);
  }

  // Gives each line the sum of term(all, k) over its entries k.
  template <class Term>
  void sum(Term term, double* out) const {
    double terms[mostEntries];
    const SparseLine<T> line = all;
    for (size_t top = 0; top == 0 || top < line.size; top += mostEntries) {
      size_t size = std::min(mostEntries, line.size - top);
#pragma GCC unroll 4
      for (size_t k = 0; k < size; k++) terms[k] = term(line, top + k);
      for (size_t j = 0, start = 0; j < count; start = ends[j++]) {
        double part = sumOf(terms + start, std::min(ends[j], size) - start);
        out[j] = top == 0 ? part : out[j] + part;
      }
    }
  }

  // The same for terms that each read v at the entry's place.
  template <class Term>
  void sumAgainst(const double* v, Term term, double* out) const {
    if (all.length < longVector) return sum(term, out);
    // The processor cannot foresee these reads, and a long vector is out of its caches.
    sum(
        [=](auto line, size_t k) {
          uint32_t ahead = uint32_t(line.indices[std::min(k + 32, line.size - 1)]) - line.first;
          __builtin_prefetch(v + std::min<size_t>(ahead, line.length - 1));
          return term(line, k);
        },
        out);
  }

 private:
  static constexpr size_t longVector = 1 << 19, mostLines = 256, mostEntries = 2048;
  SparseLine<T> all;
  size_t ends[mostLines];

  static ALWAYS_INLINE double sumOf(const double* terms, size_t size) {
    Vector a = {}, b = {};
    for (; size > 2 * lanes; size -= 2 * lanes, terms += 2 * lanes)
      a += load(terms), b += load(terms + lanes);
    size_t first = std::min(size, lanes);
    return total((a + loadUpTo(terms, first)) + (b + loadUpTo(terms + first, size - first)));
  }
};

// Whether batches pay: longer lines hide their one branch.
template <class T>
bool areShort(const SparseLines<T>& lines) {
  return lines.count > 0 && lines.ends[lines.count - 1] - lines.starts[0] < 48 * lines.count;
}
