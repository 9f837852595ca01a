"""Comparing stored results with recomputed ones: what agrees, what differs for a known cause, and what does not."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from reportgen.dossier.pairs import ABSENT, Pair, leaves
from reportgen.dossier.tolerance import (
    STANDARD_ERRORS,
    agrees,
    is_number,
    overall_verdict,
    verdict_of_the_bounds,
    warns,
)
from reportgen.results.reported import with_requirements
from reportgen.results.revisions import INHERITING_REVISION, Revision, covers
from reportgen.text import listed, quoted
from reportgen.text.names import VERDICTS

_TESTS = ("assessment.verdict", "model_test.verdict")
_FOLLOWS_A_TEST = (
    "requirements",
    "replacement",
    "better_model",
    "estimates_withheld",
    "warnings.poor-fit",
    "warnings.better-model",
    "warnings.no-replacement-age",
    "warnings.assumed-shape",
)
_FOLLOWS_A_ROUNDING = (
    "assessment.tests.p_value",
    *(f"assessment.properties.{key}" for key in ("p_value", "checks.p_value", "checks.lower", "checks.upper")),
)
_LESSER_MAXIMA = ("models.weibull-mixture.other_maxima", "warnings.several-maxima")


@dataclass(frozen=True)
class Verification:
    """The outcome of verifying a dossier. `data_files` and `figures` count the files and values that were checked.

    A dossier is a PDF from whose attachments its results can be recomputed. A verdict has lapsed if the dossier has a
    requirement as met, and today's methods do not.
    """

    differences: list[str]
    """The differences that nothing explains. A dossier with any is not verified."""
    explained: dict[str, list[str]] = field(default_factory=dict)
    """The values that differ for a known cause, listed under that cause."""
    lapsed: list[str] = field(default_factory=list)
    """The requirements that the dossier has as met, and today's methods do not."""
    notes: list[str] = field(default_factory=list)
    data_files: int = 0
    figures: int = 0

    @property
    def status(self) -> int:
        """Return the exit status: 1 for an unexplained difference, else 3 for a lapsed verdict, else 0."""
        return 1 if self.differences else 3 if self.lapsed else 0


def compare_results(stored: dict[str, Any], fresh: dict[str, Any], revisions: Sequence[Revision]) -> Verification:
    """Compare a report's stored JSON results with recomputed ones, and return the differences, explained and not.

    `revisions` are the revisions of the methods that came after the stored results. The keys that they added are not
    compared, and must not be in the stored results. A difference is explained by a revision that moved that value, or
    moved one that `leads_to` it. It may also be explained by chance, as where a goodness-of-fit verdict has `turned`
    within its simulation error.
    """
    added = [key for revision in revisions for key in revision.adds]
    pairs = list[Pair]()
    differences = list(_contradictions(stored))
    explained = dict[str, list[str]]()
    for pair in leaves(Pair.of_results(stored, fresh)):
        if not covers(added, pair.key):
            pairs.append(pair)
        elif pair.stored != ABSENT:
            differences.append(
                f"{pair.place}: this key did not exist in the revision of the methods that the results name"
            )
    turned = [pair for pair in pairs if pair.key in _TESTS and pair.stored != pair.fresh and agrees(pair)]
    differing = [pair for pair in pairs if not agrees(pair)]
    leading = [pair for pair in differing if any(covers(revision.leads_to, pair.key) for revision in revisions)]
    for pair in differing:
        cause = _by_revision(pair, revisions, leading) or _by_chance(pair, turned)
        (explained.setdefault(cause, []) if cause else differences).append(str(pair))
    return Verification(differences, explained, list(lapsed_verdicts(stored, fresh)), figures=len(pairs))


def _follows(pair: Pair, leader: Pair, revision: Revision) -> bool:
    """Return whether the revision lets `pair` change as a consequence of the change in `leader`.

    The pair must lie in the leader's data set, including its groups and modes, or outside every data set, as the
    comparison of data sets does.
    """
    keys = [key for lead, keys in revision.leads_to.items() if covers([lead], leader.key) for key in keys]
    return covers(keys, pair.key) and (not pair.datasets or pair.datasets[-1] is leader.datasets[-1])


def _by_revision(pair: Pair, revisions: Sequence[Revision], leading: Sequence[Pair]) -> str | None:
    """Return the words that say which later revisions of the methods explain a difference, or None if none does.

    `leading` holds the differing values that may draw other changes after them.
    """
    moved = [
        f"in revision {revision.number} ({revision.summary})"
        for revision in revisions
        if covers(revision.moves, pair.key)
        or revision.turns.get(pair.key) == (pair.stored, pair.fresh)
        or (pair.stored is None and pair.key in revision.fills)
        or any(_follows(pair, leader, revision) for leader in leading)
    ]
    if not moved and _is_newly_inherited(pair, revisions):
        return (
            "groups and failure modes have repeated the warnings of their data set since revision "
            f"{INHERITING_REVISION}"
        )
    return f"the methods changed {listed(moved)}" if moved else None


def _is_newly_inherited(pair: Pair, revisions: Sequence[Revision]) -> bool:
    """Return whether a warning is new only because groups and modes now list their data set's doubts."""
    section, _, code = pair.key.partition(".")
    if section != "warnings" or pair.stored != ABSENT:
        return False
    if all(revision.number != INHERITING_REVISION for revision in revisions):
        return False
    return any(warns(whole, code) for whole in pair.datasets[1:])


def _by_chance(pair: Pair, turned: list[Pair]) -> str | None:
    """Return why a difference of any size is harmless here, or None if it is not.

    Other random numbers or rounding errors can change some values by any amount, and the attached job cannot reproduce
    some warnings. `turned` holds the goodness-of-fit verdicts that changed within simulation error.
    """
    if covers(_LESSER_MAXIMA, pair.key) and (isinstance(pair.stored, list) or pair.key.startswith("warnings")):
        return "the search for a mixture’s secondary likelihood maxima does not always find the same maxima"
    if _follows_from_merging(pair):
        return "the shared settings are already merged into the attached job"
    if pair.key == "warnings.cut-text" and pair.fresh == ABSENT:
        return "the attached job has no comments"
    follows_a_test = covers(_FOLLOWS_A_TEST, pair.key) and any(pair.datasets[0] in test.datasets for test in turned)
    if follows_a_test or (turned and covers(["system"], pair.key)):
        return "a goodness-of-fit test is so close to its critical value that simulation error changes its verdict"
    if covers(_FOLLOWS_A_ROUNDING, pair.key) and is_number(pair.stored) and warns(pair.datasets[0], "coarse-times"):
        return (
            "the goodness-of-fit test of coarsely rounded times uses the most favourable of several simulated roundings"
        )
    assessment = next((above for above in pair.above() if above.key == "assessment"), None)
    if assessment and _is_another_subsample(assessment.stored.get("subsample"), assessment.fresh["subsample"]):
        return "different random numbers select a different subsample for the Weibull goodness-of-fit test"
    return None


def _follows_from_merging(pair: Pair) -> bool:
    """Return whether a warning differs because the attached job cannot tell its own settings from shared ones."""
    if pair.key.startswith("warnings.setting-unused"):
        return bool(pair.stored == ABSENT)
    return pair.key == "warnings.requirement-merged" and pair.fresh == ABSENT


def _is_another_subsample(stored: Any, fresh: int | None) -> bool:
    """Return whether two sizes of a subsample differ, but only as much as two binomial counts can."""
    return bool(fresh and is_number(stored) and 0 < abs(stored - fresh) < STANDARD_ERRORS * math.sqrt(fresh))


def _contradictions(stored: dict[str, Any]) -> Iterator[str]:
    """Yield a sentence for each stored verdict that contradicts the stored results themselves.

    No revision of the methods gives an overall verdict that is not the worst, or `met` on a bound that misses.
    """
    worst = overall_verdict(stored, lambda requirement: requirement["verdict"])
    if stored.get("verdict") != worst:
        yield f"results.verdict: stored {quoted(stored.get('verdict'))}, but its requirements give {worst}"
    for name, part in _datasets_and_groups(with_requirements(stored)):
        for requirement in part["requirements"]:
            if requirement["verdict"] == "met" != verdict_of_the_bounds(requirement):
                yield (
                    f"{name}: {quoted(requirement.get('requirement'), 100)} is stored as met, "
                    "but its confidence bound misses the target"
                )


def lapsed_verdicts(stored: dict[str, Any], fresh: dict[str, Any]) -> Iterator[str]:
    """Yield a sentence for each requirement that the stored results have as met, and the fresh ones do not."""
    for was, now in zip(with_requirements(stored), with_requirements(fresh), strict=False):
        today = dict(_datasets_and_groups([now]))
        for name, part in _datasets_and_groups([was]):
            # Groups that no longer differ are judged together.
            judged = today.get(name, now)["requirements"] or now["requirements"]
            for old, new in zip(part["requirements"], judged, strict=False):
                if old["verdict"] == "met" != new["verdict"]:
                    yield f"{name}: {new['requirement']} is now {VERDICTS[new['verdict']]}. {new['reason']}"


def _datasets_and_groups(datasets: list[dict[str, Any]]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield the name and the results of each data set, and of each of its groups."""
    for dataset in datasets:
        yield str(dataset.get("name")), dataset
        yield from ((f"{dataset.get('name')}, {group['name']}", group) for group in dataset["groups"])
