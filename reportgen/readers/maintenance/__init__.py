"""Maintenance records: an asset register with its work orders, a dated log of stoppages, or counts by period."""
