# Stiffness from measured periods and a mode shape, and damping from a free decay. The readings are made up, for a
# building with 38 and 27 kN/mm and 3 % damping. Periods fix only stiffness over mass, so the masses are taken as known.
# Any study with `posterior: building` and `k: [k1, k2]` then uses the result.
title: Stiffness and damping of a building from vibration tests
model: shear_building
variables:
  m: [70.9 t, 38.2 t]
  k: [k1, k2]
  k1: {lognormal: {median: 30 kN/mm, log_std: 0.3}}
  k2: {lognormal: {median: 30 kN/mm, log_std: 0.3}}
  xi: {lognormal: {median: 0.05, log_std: 0.5}}
  first_peak: {lognormal: {median: 5 mm, log_std: 0.5}}
seed: 1
calibration:
  save_as: building
  observations:
    - table:
        number: [1, 1, 1, 2, 2, 2]
        period [s]: [0.377, 0.370, 0.374, 0.170, 0.174, 0.171]
      column: period
      lognormal: {median: 'where(number == 1, periods[1], periods[2])', log_std: 0.015}
    - table:      # two periods alone fit two different buildings; the first mode's shape tells them apart
        floor_over_roof: [0.62, 0.57, 0.60]
      column: floor_over_roof
      normal: {mean: 'mode_shape[1]', std: 0.02}
    - table:
        cycle: [0, 1, 2, 3, 4, 5, 6, 7]
        peak [mm]: [4.05, 3.26, 2.79, 2.22, 1.91, 1.53, 1.31, 1.06]
      column: peak
      variables:
        decrement: 2 * pi * damping_ratios[1] / sqrt(1 - damping_ratios[1]**2)
      lognormal: {median: first_peak * exp(-cycle * decrement), log_std: 0.03}
