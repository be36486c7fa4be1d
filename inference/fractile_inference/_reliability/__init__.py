"""The probability that a limit state is zero or less."""
