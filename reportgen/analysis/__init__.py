"""Which statistics run, and what follows from them: numbers and codes, and no sentence. Start at `analyse.py`."""
