# The column of D. D. Milašinović and S. Živković, Limit load capacity of compressed beam with imperfections,
# Building Materials and Structures 61(2), 2018. With a bow of 1.5 mm the paper gives 122.53 kN.
# The scatter is typical of steel, and is not from the paper.
title: Steel column with a measured bow
model: rda_column
variables:
  L: 2.4 m
  A: 688 mm2
  I: 42.38 cm4
  W: 14.13 cm3
  E: {lognormal: {mean: 206 GPa, cov: 0.03}}
  f: {lognormal: {mean: 250 MPa, cov: 0.07}}
  a1: {half_normal: {scale: 2.4 mm}}
seed: 1
distribution:
  outputs: [capacity]
  samples: 1000000
  probabilities: [0.05, 0.5, 0.95]
