"""Rows that are in no part. Each part that they could belong to is told, so that its report does not look whole."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping

from reportgen.readers.columns.names import folded
from reportgen.readers.fleet.doubts import moves_the_answer
from reportgen.readers.reading import ReadingDoubt
from reportgen.text import listed, quoted

_MOST_NAMED = 5


def named_strays(strays: Counter[str]) -> list[str]:
    most = strays.most_common(_MOST_NAMED)
    names = [f"{count:,} of {quoted(value)}" if value else f"{count:,} with no part" for value, count in most]
    return names + ["others"] * (len(strays) > _MOST_NAMED)


def doubts_of_strays(
    strays: Counter[str], rows: Mapping[str, int], shares: Mapping[str, float]
) -> dict[str, ReadingDoubt]:
    """By part. `strays` are counted by the value that they have, and `rows` by part.

    A value that resembles a part's name is taken as that part's. Of the others, a part may have its share; they are
    not named, since its report may go to someone who should not learn of other products.
    """
    named = defaultdict[tuple[str, ...], list[str]](list)
    for part in rows:
        named[_pieces(part)].append(part)
    like, unlike = {part: Counter[str]() for part in rows}, 0
    for value, count in strays.items():
        pieces = _pieces(value)
        meant = [like[part] for end in range(len(pieces)) for part in named.get(pieces[: end + 1], [])]
        for counts in meant:
            counts[value] = count
        unlike += 0 if meant else count
    doubts = {}
    for part, used in rows.items():
        if (lost := like[part].total() + shares[part] * unlike) >= 1 and moves_the_answer(lost, used):
            possible = [*named_strays(like[part]), *[f"{unlike:,} of no known part"] * bool(unlike)]
            cause = (
                f"Some rows are in no report, and could be this part’s: {listed(possible)}. "
                f"Beside its own {used:,}, that could move the answer."
            )
            doubts[part] = ReadingDoubt("unmatched-rows", cause, ("as_read: [unmatched-rows]",))
    return doubts


def _pieces(name: str) -> tuple[str, ...]:
    """P-007 is p and 7, with which P7 rev B starts, and P70 does not."""
    return tuple(piece.lstrip("0") for piece in re.findall(r"\d+|[^\W\d_]+", folded(name)))
