"""Forecasts, planned replacement and demonstration tests."""
