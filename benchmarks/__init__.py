"""The simulation studies and timings behind the figures in docs/. Each module writes its own table."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["MPLBACKEND"] = "Agg"
