"""What the server of `forked.py` does once for all its commands."""

from importlib import import_module

from reportgen.pipeline import preload

for name in "cli", "batch.digest.writing", "dossier.verify", "parts.prepare":
    import_module(f"reportgen.{name}")
for name in "fontTools.subset", "openpyxl", "pebble", "scipy.optimize":
    import_module(name)
preload(["pdf", "html"])
