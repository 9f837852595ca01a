"""The methods of confidence bounds, one in each module. `choose.py` chooses among them for a single distribution."""
