"""Roots, searches and regression, which know nothing of lives."""
