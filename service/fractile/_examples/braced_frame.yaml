# The sections are those of Tarić, Sadović and Maslak (2011). The paper prints no geometry, so it is assumed.
# Both end bays have an X; k_brace, f_t and f_c are twice what the model braced_bay gives for one diagonal.
title: Drifts of a braced steel frame with uncertain strength and damping
model: planar_frame
options: {bays: 4, brace_law: capped, p_delta: included}      # try brace_law: tension_only, the pessimistic one
variables:
  m: [50 t, 50 t, 50 t, 50 t]
  h: 3 m
  L: 5 m
  E: 210 GPa
  I_column: 29161 cm4
  A_column: 124 cm2
  I_beam: 9800 cm4
  k_brace: 62.2 kN/mm
  overstrength: {lognormal: {mean: 1.2, cov: 0.07}}
  f_t: overstrength * 473 kN
  f_c: 187 kN
  xi: {lognormal: {median: 0.02, log_std: 0.4}}
ground_motions:
  synthetic: {count: 11, pga: 0.35 g}
seed: 1
distribution:
  outputs: [max_drift_ratio, peak_base_shear]
  samples: 1000
