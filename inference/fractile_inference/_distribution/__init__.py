"""The probability distribution of outputs, in one pass over samples that are never all in memory."""
