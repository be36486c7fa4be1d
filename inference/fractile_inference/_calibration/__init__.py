"""Bayesian calibration: from priors and tables of tests to a posterior, and checks of its fit."""
