"""From a `Study` message to a checked problem: names resolved, units converted, and bad input refused."""
