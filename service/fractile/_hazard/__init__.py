"""Seismic hazard. `reader` turns a file into curves in the client; `site` checks a message and picks its curve.

Nothing is imported here, since `site` loads JAX and the client must not.
"""
