"""The value of an input that meets a target reliability, and the reliability over a range of it."""
