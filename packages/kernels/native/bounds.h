// src/bounds.ts documents each kernel.
#pragma once
#include "binding.h"

namespace bounds {

inline void define(Exports&) {}

}  // namespace bounds
