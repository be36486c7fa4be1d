# Run the example nis_calibration first: it saves the posterior `nis`.
#
# The floor of the example nis_reliability, with the beams farther apart. The calibration's model factor and
# strengths belong to a depth of 200 mm, so a depth far from that is an extrapolation.
title: Timber depth of the calibrated Niš beam for a beta of 3.8
model: tcc_beam
options: {load: uniform}
posterior: nis
variables:
  L: 2.5 m
  b1: 300 mm
  h1: 70 mm
  b2: 100 mm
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

  width: 2 m  # of the floor that the beam carries
  permanent: {normal: {mean: 3 kPa, cov: 0.1}}
  imposed: {gumbel: {mean: 1.8 kPa, cov: 0.35}}  # the greatest in 50 years
  load: (permanent + imposed) * width * L
seed: 1
design:
  limit_state: k_mod * min(bending, shear) - load
  target_beta: 3.8
  solve_for: h2
  between: [120 mm, 400 mm]
  characteristic: {permanent: 0.5}
