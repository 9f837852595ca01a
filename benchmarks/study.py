"""What the studies share: seeded trials on every core, simulated data, and writing a table into the docs."""

import os
import re
import zlib
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from reportgen.stats.data.lifedata import LifeData

DOCS = Path(__file__).parent.parent / "docs"
SCALE = 12.0


def _one(trial, seed, number):
    return trial(np.random.default_rng([seed, number]))


def run(label, trial, samples):
    """The results of `trial(random)` on this many seeded generators. SHARE=0.1 runs a tenth, for a quick look."""
    samples = max(int(samples * float(os.environ.get("SHARE", "1"))), 10)
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(partial(_one, trial, zlib.crc32(label.encode())), range(samples), chunksize=10))
    return np.array([result for result in results if result is not None], dtype=float)


def percent(share):
    return f"{100 * share:.1f}%"


def weibull(random, units, shape):
    return SCALE * random.weibull(shape, units)


def life_at(share, shape):
    """The true life by which this share has failed."""
    return SCALE * (-np.log1p(-share)) ** (1 / shape)


def observe(lives, limits=np.inf):
    """Each unit watched until it fails or reaches its limit."""
    limits = np.broadcast_to(limits, lives.shape)
    return LifeData(failures=lives[lives <= limits], suspensions=limits[lives > limits])


def publish(name, header, rows, page="validation.md"):
    """Print a table, and on a full run put it between the page's `<!-- name -->` and `<!-- end -->` marks."""
    lines = []
    for row in [header, ["---"] * len(header)], rows:
        for cells in row:
            lines.append("| " + " | ".join(map(str, cells)) + " |")
            print(lines[-1], flush=True)
    print()
    if "SHARE" not in os.environ:
        marks = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
        text, found = marks.subn(lambda m: m[1] + "\n".join(lines) + "\n" + m[2], (DOCS / page).read_text("utf-8"))
        if not found:
            raise SystemExit(f"docs/{page} has no place for the table '{name}'")
        (DOCS / page).write_text(text, "utf-8")
