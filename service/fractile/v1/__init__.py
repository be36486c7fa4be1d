"""The messages and the gRPC stubs of the API, generated from proto/fractile/v1."""
