"""These modules read degradation measurements, from a long or a wide table."""
