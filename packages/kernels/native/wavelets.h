// src/wavelets.ts documents each kernel.
#pragma once
#include "binding.h"

namespace wavelets {

inline void define(Exports&) {}

}  // namespace wavelets
