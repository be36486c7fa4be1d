"""Ground motions. `reader` turns files into messages in the client; `suite` turns messages into checked arrays.

Nothing is imported here, since `suite` loads JAX and the client must not.
"""
