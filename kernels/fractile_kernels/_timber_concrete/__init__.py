"""A concrete slab (layer 1) on a timber beam (layer 2), joined by connectors that slip."""
