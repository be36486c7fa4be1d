# Run the example nis_calibration first: it saves the posterior `nis`.
#
# s_b and s_v are the scatter from beam to beam, that of the materials included. The slab and the screws
# are left out, as no tested beam failed there.
title: Failure load of a new beam of series A
model: tcc_beam
options: {load: thirds}
posterior: nis
variables:
  L: 2.5 m
  b1: 300 mm
  h1: 70 mm
  b2: 100 mm
  h2: 200 mm
  s: 150 mm
  E1: Ec
  E2: Et
  K: KA
  f_t: 0.5400 * ft
  f_m: 0.7383 * fm
  f_v: fv
  bending: {lognormal: {median: theta * capacity_timber, log_std: s_b}}
  shear: {lognormal: {median: capacity_shear, log_std: s_v}}
  failure_load: min(bending, shear)
seed: 1
distribution:
  outputs: [failure_load]
  samples: 1000000
