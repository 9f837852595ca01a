"""Results in words, and how numbers are written. Nothing here computes a statistic."""
