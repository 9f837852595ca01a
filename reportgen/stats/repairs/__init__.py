"""Systems that are repaired, and so have histories and not lives."""
