// src/penalties.ts documents each kernel.
#pragma once
#include "binding.h"

namespace penalties {

inline void define(Exports&) {}

}  // namespace penalties
