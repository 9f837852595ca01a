"""Data that count failures: trials, pass-or-fail tests, and exposure in service."""
