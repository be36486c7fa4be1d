# Frame R1 of K. Todorov and Lj. Lazarov, Nonlinear static vs. incremental dynamic analysis of infilled frames
# with open first floor, Building Materials and Structures 61(4), 2018: two storeys and three bays, bare.
# Compare it with seismic_infilled_frame and seismic_open_ground_floor.
#
# The geometry, the masses and the drift limits are the paper's. It gives no stiffness, strength or damping in
# its text, and no hazard: these, like all the scatter, are judgement. The records are synthetic and scatter
# less than real ones, which understates the rates. For a real site, give `files:` in their place.
title: Two-storey concrete frame, bare
model: shear_building
options: {p_delta: included}
variables:
  m: [70.9 t, 38.2 t]
  h: 3 m
  k: {lognormal: {median: 30 kN/mm, log_std: 0.15}}
  f_y: {lognormal: {median: 220 kN, log_std: 0.1}}
  b: 0.02
  xi: {lognormal: {median: 0.05, log_std: 0.3}}
ground_motions:
  synthetic: {count: 22, soil: firm, seed: 1}
  time_step: 0.01 s  # about a fortieth of the first period
seed: 1
seismic_risk:
  intensity: pga
  levels: {start: 0.03 g, stop: 2.5 g, count: 24, logarithmic: true}
  samples: 20
  demand: max_drift_ratio
  limit_states: {immediate_occupancy: 0.45 %, life_safety: 1.5 %, near_collapse: 2.5 %}
  hazard: {power_law: {level: 0.25 g, return_period: 475, exponent: 3}}
  losses: {immediate_occupancy: 0.1, life_safety: 0.5, near_collapse: 1}  # as shares of the building's value
