# Elastic and constant-ductility spectra: each period of the table is run under each record.
# For your own records, write `ground_motions: {files: [records/*.AT2]}`.
title: Response spectra of two records
model: sdof
variables:
  xi: 5 %
  mu: 4
ground_motions:
  synthetic: {count: 2, pga: 0.25 g}
evaluation:
  outputs: [pseudo_acceleration, peak_displacement, required_yield_acceleration]
  table:
    T [s]: [0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3]
