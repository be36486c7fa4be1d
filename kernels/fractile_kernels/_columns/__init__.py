"""Members in compression."""
