# Which measurement would narrow the capacity of the column of the steel_column example most: the bow a1,
# the yield strength f or the modulus E? The first-order index is the share of the variance that it would remove.
title: What decides the capacity of a steel column
model: rda_column
variables:
  L: 2.4 m
  A: 688 mm2
  I: 42.38 cm4
  W: 14.13 cm3
  E: {lognormal: {mean: 206 GPa, cov: 0.03}}
  f: {lognormal: {mean: 250 MPa, cov: 0.07}}
  a1: {half_normal: {scale: 2.4 mm}}
# With a correlation, Shapley effects are reported too:
# correlations:
#   - {between: [E, f], value: 0.3}
seed: 1
sensitivity:
  outputs: [capacity]
  samples: 65536
