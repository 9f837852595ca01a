"""This module ends a build that has a digest: it writes the digest, prints what needs attention, and notifies."""

from collections.abc import Sequence

from reportgen.batch.digest.writing import write_digest
from reportgen.batch.folder import OutputFolder
from reportgen.batch.notifications.message import summary_of
from reportgen.batch.notifications.sending import notify
from reportgen.batch.planning import SplitJob
from reportgen.batch.run import Outcome
from reportgen.cli.terminal import show, tell
from reportgen.errors import Problem
from reportgen.text import capitalised


def finish_with_a_digest(
    outcomes: list[Outcome],
    folder: OutputFolder,
    fleets: Sequence[SplitJob],
    problems: Sequence[Problem],
    is_whole: bool,
    urls: Sequence[str],
    always: bool,
) -> tuple[bool, list[Problem]]:
    """Return whether anything needs attention, and the faults of the history, the digest and the notifications.

    The first five arguments are those of `write_digest`. `urls` are notified even on a quiet night if `always` is true.
    """
    digest = write_digest(outcomes, folder, fleets, problems, is_whole)
    for path in digest.written:
        show(str(path))
    faults = [*folder.history.faults, *digest.faults]
    summary = summary_of(digest.page, faults)
    tell(f"{capitalised(summary.headline)}.")
    for reason in summary.reasons:  # The errors of the jobs have been printed already.
        tell(f"attention: {reason}")
    if urls:
        faults += notify(urls, summary, digest, folder, always)
    return summary.needs_attention, faults
