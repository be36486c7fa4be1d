"""Seismic risk: from scaled records to fragilities, and with a hazard curve to annual rates."""
