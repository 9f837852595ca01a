"""Degradation data: repeated readings of each unit, the paths through them, and their pseudo-failure times."""
