// src/coils.ts documents each kernel.
#pragma once
#include "binding.h"

namespace coils {

inline void define(Exports&) {}

}  // namespace coils
