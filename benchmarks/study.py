"""What the studies share: seeded trials on every core, simulated data, and writing a table into the docs."""

import hashlib
import json
import os
import re
import zlib
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np

from reportgen.stats.data.lifedata import LifeData

ROOT = Path(__file__).parent.parent
DOCS, KEPT = ROOT / "docs", ROOT / "build/studies"
SCALE = 12.0


def _one(trial, seed, number):
    return trial(np.random.default_rng([seed, number]))


def run(label, trial, samples):
    """The results of `trial(random)` on this many seeded generators. SHARE=0.1 runs a tenth, for a quick look.

    Results are kept under build/, a few at a time, so a study that is stopped goes on from there. They are kept apart
    for each state of the source.
    """
    samples = max(int(samples * float(os.environ.get("SHARE", "1"))), 10)
    seed = zlib.crc32(label.encode())
    path = KEPT / _source_hash() / f"{seed}-{zlib.crc32(_described(trial).encode())}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    results = json.loads(path.read_text()) if path.exists() else []
    with ProcessPoolExecutor() as pool:
        for result in pool.map(partial(_one, trial, seed), range(len(results), samples), chunksize=10):
            results.append(None if result is None else np.asarray(result, dtype=float).tolist())
            if len(results) % 100 == 0 or len(results) == samples:
                path.with_suffix(".new").write_text(json.dumps(results))
                path.with_suffix(".new").replace(path)
    return np.array([result for result in results[:samples] if result is not None], dtype=float)


@cache
def _source_hash():
    files = sorted([*(ROOT / "reportgen").rglob("*.py"), *(ROOT / "benchmarks").glob("*.py")])
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]


def _described(trial):
    """Its functions and arguments, without their places in memory."""
    return re.sub(r" at 0x\w+", "", repr(trial))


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
