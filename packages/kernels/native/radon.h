// The pixel-driven Radon transform, with no stored matrix. src/radon.ts documents each kernel.
#pragma once
#include <algorithm>
#include <vector>

#include "binding.h"

namespace radon {

typedef double Pair __attribute__((vector_size(16), aligned(8), may_alias));

struct Scanner {
  size_t width, height, bins;
  Span<double> views, image, sinogram;
  // For each pixel of one image row: its slot, and how far it lies towards the next.
  std::vector<int32_t> slots;
  std::vector<double> shares;

  explicit Scanner(Call& call) {
    Value beams = call.next("beams");
    width = beams.field("width").count(1 << 24);
    bins = beams.field("bins").count(1 << 26);
    views = beams.field("views").array();
    require(views.size % 3 == 0, "views", "has the wrong length");
    image = call.next("image").array();
    require(width > 0 && image.size % width == 0, "image", "has the wrong length");
    height = image.size / width;
    sinogram = call.next("sinogram").array(bins * (views.size / 3));
    slots.resize(width), shares.resize(width);
  }

  // Slot b + 1 is bin b. Whatever misses the detector, NaN included, lands in the slots at its ends.
  void locate(size_t view, size_t row) {
    double start = views[3 * view] + double(row) * views[3 * view + 1] + 1;
    double step = views[3 * view + 2], last = double(bins + 1);
    int32_t* __restrict slot = slots.data();
    double* __restrict share = shares.data();
    for (int32_t c = 0, end = int32_t(width); c < end; c++) {
      double place = start + c * step;
      place = place > 0 ? place : 0;
      share[c] = place < last ? place : last;
    }
    for (size_t c = 0; c < width; c++) share[c] -= slot[c] = int32_t(share[c]);
  }
};

inline void forward(Call& call) {
  Scanner scan(call);
  // Neighbouring pixels share a slot, so they take turns among several detectors: an addition
  // then need not wait for the one before.
  constexpr size_t turns = 4;
  size_t length = scan.bins + 2;
  std::vector<double> memory(2 * turns * length);
  Pair* sums = reinterpret_cast<Pair*>(memory.data());
  for (size_t view = 0; view < scan.views.size / 3; view++) {
    std::fill(memory.begin(), memory.end(), 0.0);
    for (size_t row = 0; row < scan.height; row++) {
      scan.locate(view, row);
      const double *x = scan.image.data + row * scan.width, *shares = scan.shares.data();
      const int32_t* slots = scan.slots.data();
      for (size_t c = 0, end = scan.width; c < end; c++)
        sums[turns * slots[c] + c % turns] += Pair{x[c], x[c] * shares[c]};
    }
    for (size_t bin = 0; bin < scan.bins; bin++) {
      const Pair *below = sums + turns * bin, *here = below + turns;
      double sum = 0;
      for (size_t k = 0; k < turns; k++) sum += here[k][0] - here[k][1] + below[k][1];
      scan.sinogram[view * scan.bins + bin] = sum;
    }
  }
}

inline void adjoint(Call& call) {
  Scanner scan(call);
  std::vector<double> padded(scan.bins + 3);
  std::fill_n(scan.image.data, scan.image.size, 0.0);
  for (size_t view = 0; view < scan.views.size / 3; view++) {
    std::copy_n(scan.sinogram.data + view * scan.bins, scan.bins, padded.begin() + 1);
    for (size_t row = 0; row < scan.height; row++) {
      scan.locate(view, row);
      double* __restrict x = scan.image.data + row * scan.width;
      for (size_t c = 0; c < scan.width; c++) {
        const double* near = padded.data() + scan.slots[c];
        x[c] += near[0] + scan.shares[c] * (near[1] - near[0]);
      }
    }
  }
}

inline void define(Exports& exports) {
  exports.add<forward>("radon");
  exports.add<adjoint>("radonAdjoint");
}

}  // namespace radon
