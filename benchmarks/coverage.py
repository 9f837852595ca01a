"""How often a one-sided 90% lower bound on B10 really holds."""

from functools import partial

import reportgen
from benchmarks import peers
from benchmarks.study import life_at, percent, publish, run
from benchmarks.verdicts import complete, staggered, stopped_at_a_failure, stopped_at_a_time

B10 = life_at(0.1, 1.5)

DESIGNS = {
    "5 units, all failed": partial(complete, 5, 1.5),
    "10 units, all failed": partial(complete, 10, 1.5),
    "45 units, all failed": partial(complete, 45, 1.5),
    "20 units, stopped at the 5th failure": partial(stopped_at_a_failure, 20, 5),
    "20 units, stopped at a time (30% failed)": partial(stopped_at_a_time, 20, 0.3),
    "300 units of staggered age (2% failed)": partial(staggered, 300, 1.65),
}
WITHOUT_PEERS = {
    "10 units, stopped at a time (30% failed)": partial(stopped_at_a_time, 10, 0.3),
    "10 units, stopped at a time (50% failed)": partial(stopped_at_a_time, 10, 0.5),
    "20 units, stopped at a time (50% failed)": partial(stopped_at_a_time, 20, 0.5),
    "200 units, stopped at a time (3% failed)": partial(stopped_at_a_time, 200, 0.03),
}


def holds(draw, random):
    data = draw(random)
    try:
        fits = [reportgen.fit(data, confidence=0.8, bounds=bounds) for bounds in ("auto", "likelihood", "fisher")]
    except reportgen.FitError:
        return None
    return [fit.b_life(10).lower <= B10 for fit in fits]


def row(label, draw):
    results = run(label, partial(holds, draw), 4000)
    return [label, f"{len(results):,}", *map(percent, results.mean(axis=0))]


def holds_beside_peers(draw, random):
    data = draw(random)
    if len(set(data.start[data.failed])) < 2:
        return None
    ours = reportgen.fit(data, confidence=0.8).reliability(B10).lower
    return [
        bound <= 0.9
        for bound in (ours, *peers.lower_reliability(data.start[data.failed], data.start[~data.failed], B10))
    ]


def main():
    header = ["Test (shape 1.5)", "Samples", "`auto`", "`likelihood`", "`fisher`"]
    publish("coverage", header, (row(label, draw) for label, draw in (DESIGNS | WITHOUT_PEERS).items()))
    found = ((label, run(label, partial(holds_beside_peers, draw), 400)) for label, draw in DESIGNS.items())
    rows = ([label, len(results), *map(percent, results.mean(axis=0))] for label, results in found)
    publish("peers", ["Test (shape 1.5)", "Samples", "reportgen", "surpyval", "reliability", "lifelines"], rows)


if __name__ == "__main__":
    main()
