"""Columns to lives: a row for each unit, a Nevada chart, or a list."""
