"""Reliability growth tests, by the Crow-AMSAA model."""
