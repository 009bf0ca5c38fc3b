// src/pages.ts documents this kernel.
#pragma once
#if defined(__linux__)
#include <sys/mman.h>
#endif

#include <system_error>
#include <thread>

#include "binding.h"

namespace pages {

#if defined(MADV_HUGEPAGE)
constexpr uintptr_t size = 1 << 21;

// It reads and writes nothing, so it is harmless if the array is freed meanwhile. One page at a
// time, because the call keeps other threads from mapping memory.
inline void populate(uintptr_t start, uintptr_t end) {
  constexpr int populateWrite = 23;  // MADV_POPULATE_WRITE; Linux before 5.14 refuses it.
  while (start < end && madvise(reinterpret_cast<void*>(start), size, populateWrite) == 0)
    start += size;
}
#endif

template <class T>
inline void advise([[maybe_unused]] Span<T> array, [[maybe_unused]] bool now) {
#if defined(MADV_HUGEPAGE)
  // Only the huge pages that lie wholly inside the array.
  uintptr_t start = (uintptr_t(array.data) + size - 1) / size * size;
  uintptr_t end = uintptr_t(array.data + array.size) / size * size;
  if (start >= end) return;
  madvise(reinterpret_cast<void*>(start), end - start, MADV_HUGEPAGE);
  if (!now || end - start < 8 * size) return;
  try {
    std::thread(populate, start, end).detach();
  } catch (const std::system_error&) {
    // With no thread to spare, the pages come as they are written.
  }
#endif
}

inline void preferHugePages(Call& call) {
  auto array = call.next("array");
  bool now = call.next("now").flag();
  if (array.holds<float>()) return advise(array.array<float>(), now);
  if (array.holds<int32_t>()) return advise(array.array<int32_t>(), now);
  if (array.holds<int8_t>()) return advise(array.array<int8_t>(), now);
  advise(array.array(), now);
}

inline void define(Exports& exports) { exports.add<preferHugePages>("preferHugePages"); }

}  // namespace pages
