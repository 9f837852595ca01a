"""Each kind of confidence bound. `choose.py` is the one place that chooses among them."""
