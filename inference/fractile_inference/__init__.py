"""Random variables, the batch engine and the analyses. It has no public names: use `fractile`."""
