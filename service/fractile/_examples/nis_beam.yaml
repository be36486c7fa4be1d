# Series A of R. Cvetković, Mechanical behaviour of composite structures type timber-concrete, doctoral
# dissertation, University of Niš, 2016: a concrete slab screwed to a glulam beam.
#
# The means are those of the campaign's small specimens, corrected for size. The shear strength, the
# correlations and the scatter of the timber's strengths are judgement. The three beams that were tested
# failed in the timber at 68, 83 and 90 kN. The model has the connectors give way first, at about that
# load, but they are ductile; and it overrates the timber, whose specimens were free of knots.
title: Timber-concrete beam tested at Niš, series A
model: tcc_beam
options: {load: thirds, theory: exact}
variables:
  L: 2.5 m
  b1: 300 mm
  h1: 70 mm
  b2: 100 mm
  h2: 200 mm
  s: 150 mm
  E1: {lognormal: {mean: 30.67 GPa, cov: 0.07}}
  E2: {lognormal: {mean: 12.315 GPa, cov: 0.13}}
  K: {lognormal: {mean: 5.81 kN/mm, cov: 0.20}}
  R: {lognormal: {mean: 9.87 kN, cov: 0.13}}
  f_c: {lognormal: {mean: 35 MPa, cov: 0.08}}
  f_t: {lognormal: {mean: 24.97 MPa, cov: 0.20}}
  f_m: {lognormal: {mean: 52.2 MPa, cov: 0.20}}
  f_v: {lognormal: {mean: 3.5 MPa, cov: 0.15}}
correlations:
  - {between: [E2, f_m], value: 0.8}
  - {between: [f_m, f_t], value: 0.8}
  - {between: [E2, f_t], value: 0.6}
seed: 1
distribution:
  outputs: [capacity]
  samples: 1000000
  probabilities: [0.05, 0.5, 0.95]
