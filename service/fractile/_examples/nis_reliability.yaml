# Run the example nis_calibration first: it saves the posterior `nis`.
#
# The tested beam of series A as a joist of an office floor. The loads and k_mod are judgement. The tests had two
# point loads, and their model factor is carried over to a uniform load. The slab and the screws are left out, as
# no tested beam failed there.
title: Calibrated Niš beam under floor loads
model: tcc_beam
options: {load: uniform}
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
  k_mod: 0.8  # from a short test to a load of medium duration

  width: 1.6 m  # of the floor that the beam carries
  permanent: {normal: {mean: 3 kPa, cov: 0.1}}
  imposed: {gumbel: {mean: 1.8 kPa, cov: 0.35}}  # the greatest in 50 years
  load: (permanent + imposed) * width * L
seed: 1
reliability:
  limit_state: k_mod * min(bending, shear) - load
  consequence_class: CC2
  reference_period: 50
