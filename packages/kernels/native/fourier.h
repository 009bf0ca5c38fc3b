// src/fourier.ts documents each kernel.
#pragma once
#include "binding.h"

namespace fourier {

inline void define(Exports&) {}

}  // namespace fourier
