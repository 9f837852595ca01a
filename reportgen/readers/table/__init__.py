"""Where a table starts and ends."""
