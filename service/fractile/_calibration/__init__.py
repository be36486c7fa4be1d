"""From a calibration study to the priors and blocks of observations that the sampler takes."""
