// src/pages.ts documents this kernel.
#pragma once
#if defined(__linux__)
#include <sys/mman.h>
#endif

#include "binding.h"

namespace pages {

template <class T>
inline void advise([[maybe_unused]] Span<T> array) {
#if defined(MADV_HUGEPAGE)
  // Only the huge pages that lie wholly inside the array.
  constexpr uintptr_t size = 1 << 21;
  uintptr_t start = (uintptr_t(array.data) + size - 1) / size * size;
  uintptr_t end = uintptr_t(array.data + array.size) / size * size;
  if (start < end) madvise(reinterpret_cast<void*>(start), end - start, MADV_HUGEPAGE);
#endif
}

inline void preferHugePages(Call& call) {
  auto array = call.next("array");
  if (array.holds<float>()) return advise(array.array<float>());
  if (array.holds<int32_t>()) return advise(array.array<int32_t>());
  advise(array.array());
}

inline void define(Exports& exports) { exports.add<preferHugePages>("preferHugePages"); }

}  // namespace pages
