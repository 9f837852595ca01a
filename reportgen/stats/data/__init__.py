"""Life data, and what they say with no model."""
