"""The results as JSON, which users store and their programs read."""
