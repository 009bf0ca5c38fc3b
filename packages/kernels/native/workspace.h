// What a transform keeps between calls. Each thread has its own, so nothing is locked.
#pragma once
#include <algorithm>
#include <memory>
#include <vector>

#include "pages.h"

namespace transforms {

// Memory that is not cleared, and that only grows.
template <class T>
class Scratch {
 public:
  T* atLeast(size_t count) {
    if (count > capacity) {
      capacity = 0;
      values.reset(new T[count]);
      capacity = count;
      pages::advise(Span<T>{values.get(), count}, false);
    }
    return values.get();
  }

 private:
  std::unique_ptr<T[]> values;
  size_t capacity = 0;
};

// The plan for a length, from among the last few that were asked for.
template <class Plan>
std::shared_ptr<Plan> planFor(size_t size) {
  constexpr size_t kept = 12;
  thread_local std::shared_ptr<Plan> recent[kept];
  size_t at = 0;
  while (at < kept && !(recent[at] && recent[at]->size == size)) at++;
  // Making a plan may ask for others, and so reorder the list.
  auto plan = at < kept ? recent[at] : std::make_shared<Plan>(size);
  for (at = std::min(at, kept - 1); at > 0; at--) recent[at] = std::move(recent[at - 1]);
  return recent[0] = plan;
}

}  // namespace transforms
