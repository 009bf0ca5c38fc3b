// src/pixels.ts documents each kernel.
#pragma once
#include "binding.h"

namespace pixels {

inline void define(Exports&) {}

}  // namespace pixels
