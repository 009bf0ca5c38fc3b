// src/thresholds.ts documents each kernel.
#pragma once
#include "binding.h"

namespace thresholds {

inline void define(Exports&) {}

}  // namespace thresholds
