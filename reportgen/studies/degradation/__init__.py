"""Degradation tests, in which each unit is measured repeatedly and its path gives a pseudo-failure time."""
