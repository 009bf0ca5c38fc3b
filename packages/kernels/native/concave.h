// The proximal maps of src/penalties.ts, for a magnitude t ≥ 0.
#pragma once
#include <algorithm>
#include <cmath>

inline double scadProx(double lambda, double a, double t, double step) {
  double soft = std::max(t - step * lambda, 0.0);
  if (step < a - 1) {
    if (t > a * lambda) return t;
    return soft <= lambda ? soft : ((a - 1) * t - step * a * lambda) / (a - 1 - step);
  }
  double low = std::min(soft, lambda), high = std::max(t, a * lambda);
  double lowCost = step * lambda * low + 0.5 * (low - t) * (low - t);
  double highCost = 0.5 * (step * (a + 1) * lambda * lambda + (high - t) * (high - t));
  return highCost < lowCost ? high : low;
}

// For weight·t^p with p < 1.
inline double lpProx(double weight, double p, double t) {
  if (t <= (2 - p) / (2 - 2 * p) * std::pow(2 * weight * (1 - p), 1 / (2 - p))) return 0;
  for (double z = t;;) {
    double pull = weight * p * std::pow(z, p - 1);
    double fall = (z - t + pull) / (1 - (1 - p) * pull / z);
    if (!(fall > 1e-9 * z)) return z - fall;
    z -= fall;
  }
}
