"""Results to figures, HTML and PDF. Nothing here computes a statistic."""

import os

os.environ.pop("MPLBACKEND", None)  # Figures need no backend, and matplotlib refuses to load with a bad one.
