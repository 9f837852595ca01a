"""Samples from a model, observed as the real one was."""
