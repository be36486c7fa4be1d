"""Seismic hazard. `reader` turns a file into curves in the client; `site` and `request` check the messages.

Nothing is imported here, since those two load JAX and the client must not.
"""
