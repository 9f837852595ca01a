"""One job with many data sets: python -m benchmarks.large_job [EARLIER_CHECKOUT]

With the folder of another checkout, the PDF of 100 data sets is timed there too.
"""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.speed import measured, small_jobs
from benchmarks.study import ROOT, publish

CASES = (
    (25, "sheet", "pdf"),
    (100, "sheet", "pdf"),
    (100, "dossier", "pdf"),
    (100, "sheet", "json"),
    (1000, "sheet", "json"),
)


def row(files, template, kind, checkout=ROOT):
    job = files[0].with_name("large.yaml")
    datasets = [{"file": file.name} for file in files]
    job.write_text(json.dumps({"template": template, "mission_times": [3], "datasets": datasets}))
    build = [sys.executable, "-P", "-m", "reportgen", "build", job, "--force", "--format", kind]
    seconds, peak = measured(["env", f"PYTHONPATH={checkout}", *build], job.parent)
    output = "JSON" if kind == "json" else f"PDF, as a {template}"
    return [f"{len(files):,}", output, f"{seconds:.0f} s", f"{seconds / len(files):.2f} s", f"{peak / 2**20:,.0f} MB"]


def main(*earlier):
    with tempfile.TemporaryDirectory() as folder:
        files = small_jobs(Path(folder), 1000)[0]
        rows = (row(files[:count], template, kind) for count, template, kind in CASES)
        publish("large-job", ["Data sets", "Output", "Time", "For each", "Peak memory"], rows, "performance.md")
        for checkout in earlier:
            print(checkout, row(files[:100], "sheet", "pdf", Path(checkout).resolve()))


if __name__ == "__main__":
    main(*sys.argv[1:])
