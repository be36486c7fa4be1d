"""Oscillators and buildings under earthquakes: modes, spectra, time histories and pushover."""
