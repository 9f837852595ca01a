"""A table of shipments and a table of claims, to lives."""
