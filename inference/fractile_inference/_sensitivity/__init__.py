"""The shares of an output's variance that are due to each variable: Sobol indices and Shapley effects."""
