# The masses and the weak infill are those of frame R1 of Todorov and Lazarov (2018). The paper does not print its
# columns, so their stiffness and strength are assumed. Lists run from the ground up.
title: Pushover and target displacements of a frame with an open ground floor
model: shear_building
options: {spectrum: type_1_c, behaviour: b}
variables:
  m: [70.9 t, 38.2 t]
  h: 3 m
  k: 30 kN/mm
  f_y: 220 kN
  b: 0.02
  f_m: 0.8 MPa
  t_infill: [0 mm, 150 mm]
  panels: 3
  L: 5 m
  roof_displacement: 60 mm      # the curve is idealised up to here
  a_g: 0.25 g
  a_site: 60
evaluation:
  outputs:
    - periods
    - pushover_shear
    - equivalent_period
    - target_n2
    - target_capacity_spectrum
    - target_linearisation
    - target_coefficient
    - target_drift_ratios
