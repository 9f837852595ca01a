"""A job and its life data to Results: which statistics run, and the findings drawn from them."""
