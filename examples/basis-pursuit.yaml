# proxfleet solve examples/basis-pursuit.yaml
# Twenty of a signal's 64 cosine coefficients, to six decimals, are enough to find its three spikes:
# x[7] = 3, x[30] = -2 and x[51] = 1.
kind: basis-pursuit
matrix:
  type: dct
  size: 64
  rows: [2, 3, 5, 7, 8, 9, 11, 15, 18, 24, 27, 30, 35, 36, 40, 42, 44, 45, 48, 62]
target:
  [
    0.80223,
    0.363055,
    -0.09239,
    -0.202148,
    -0.779621,
    -0.86807,
    -0.228117,
    0.872374,
    0.59391,
    -0.47019,
    -0.022746,
    -0.024785,
    0.846525,
    0.545831,
    0.199109,
    -0.725576,
    -0.167174,
    -0.146592,
    0.46194,
    -0.241582,
  ]
noise: 2.0e-6 # bounds the rounding
penalty: { type: lp, p: 0.5 }
