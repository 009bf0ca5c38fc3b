// The addon's one translation unit. Each header holds a family of kernels, and has a TypeScript
// twin of the same name in ../src that documents them.
#include "binding.h"
#include "cholesky.h"
#include "columns.h"
#include "gram.h"
#include "moments.h"
#include "moves.h"
#include "products.h"
#include "proximal.h"
#include "radon.h"
#include "shrinkage.h"
#include "sketch.h"
#include "stencils.h"
#include "sweeps.h"
#include "pages.h"
#include "fourier.h"
#include "wavelets.h"
#include "coils.h"
#include "pixels.h"
#include "penalties.h"
#include "thresholds.h"
#include "bounds.h"
#include "text.h"
#include "vectors.h"

// 2 for AVX-512, 1 for AVX2 with FMA, else 0. Asked only of the portable build.
static double processorLevel(Call&) {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 0;
  bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
              __builtin_cpu_supports("avx512vl");
  return wide ? 2 : 1;
#else
  return 0;
#endif
}

NAPI_MODULE_INIT() {
  Exports all(env, exports);
  all.add<processorLevel>("processorLevel");
  cholesky::define(all);
  columns::define(all);
  gram::define(all);
  moments::define(all);
  moves::define(all);
  products::define(all);
  proximal::define(all);
  radon::define(all);
  shrinkage::define(all);
  sketch::define(all);
  stencils::define(all);
  sweeps::define(all);
  pages::define(all);
  fourier::define(all);
  wavelets::define(all);
  coils::define(all);
  pixels::define(all);
  penalties::define(all);
  thresholds::define(all);
  bounds::define(all);
  text::define(all);
  vectors::define(all);
  return exports;
}
