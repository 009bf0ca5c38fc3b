// Where in its tile each entry of a line goes. Reordering and rolling thus cost no pass.
#pragma once
#include "workspace.h"

namespace transforms {

using Slots = const uint32_t*;

// A table of slots, which keeps its memory between calls.
class Order {
 public:
  template <class SlotOf>
  Slots fill(size_t size, SlotOf slotOf) {
    uint32_t* slots = scratch.atLeast(size);
    for (size_t j = 0; j < size; j++) slots[j] = slotOf(j);
    return slots;
  }

  // Entry `origin` goes first, and the others follow it round, or lead up to it if `backward`.
  __attribute__((noinline)) Slots rolled(size_t size, size_t origin = 0, bool backward = false,
                                         Slots then = nullptr) {
    return fill(size, [&](size_t j) {
      size_t place = j >= origin ? j - origin : j + size - origin;
      if (backward && place > 0) place = size - place;
      return then ? then[place] : place;
    });
  }

 private:
  Scratch<uint32_t> scratch;
};

struct Orders {
  Order reading, writing;

  static Orders& ofThread() {
    thread_local Orders orders;
    return orders;
  }
};

}  // namespace transforms
