"""Marginal distributions and their correlation, as maps from standard normal variables."""
