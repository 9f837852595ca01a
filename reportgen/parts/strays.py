"""This module handles strays, the rows that are in no part.

Each part that they could belong to gets a doubt, so that its report does not look complete.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping

from reportgen.readers.materiality import moves_the_answer
from reportgen.readers.reading import ReadingDoubt
from reportgen.text import counted, folded, listed, quoted

_MOST_NAMED = 5


def named_strays(strays: Counter[str]) -> list[str]:
    """Return a phrase, such as "12 of 'P7'", for each of the five commonest values among the rows in no report.

    A job with `for_each` has a report, called a part, for each value of one column. `strays` counts the rows that
    belong to no part, by their value in that column, which may be blank. If there are more than five values, the list
    ends with "others".
    """
    most = strays.most_common(_MOST_NAMED)
    names = [
        f"{count:,} labelled {quoted(value)}" if value else f"{count:,} with no part name" for value, count in most
    ]
    return [*names, "others"] if len(strays) > _MOST_NAMED else names


def doubts_of_strays(
    strays: Counter[str], rows: Mapping[str, int], shares: Mapping[str, float]
) -> dict[str, ReadingDoubt]:
    """Return a warning (doubt) for each part whose estimates could be moved by rows that are in no part, by its name.

    A part is the report on one value of the job's `for_each` column. `strays` counts the rows in no part by their
    value, and `rows` counts each part's rows. A value that resembles a part's name, as "P-007 rev B" does "P7", is
    taken as that part's. Of the other strays, each part is charged the fraction that `shares` gives it. Their values
    are not named, since a part's report may go to someone who should not learn of other products.
    """
    named = defaultdict[tuple[str, ...], list[str]](list)
    for part in rows:
        named[_pieces(part)].append(part)
    like = {part: Counter[str]() for part in rows}
    unlike = 0
    for value, count in strays.items():
        pieces = _pieces(value)
        meant = [like[part] for end in range(len(pieces)) for part in named.get(pieces[: end + 1], [])]
        for counts in meant:
            counts[value] = count
        unlike += 0 if meant else count
    doubts = {}
    for part, used in rows.items():
        if (lost := like[part].total() + shares[part] * unlike) >= 1 and moves_the_answer(lost, used):
            possible = named_strays(like[part])
            if unlike:
                possible.append(f"{unlike:,} with a missing or unknown part name")
            cause = (
                f"Some rows are not included in any report, and could belong to this part: {listed(possible)}. This "
                f"part has {counted(used, 'row')}, so the omitted rows could change the results."
            )
            doubts[part] = ReadingDoubt("unmatched-rows", cause, ("as_read: [unmatched-rows]",))
    return doubts


def _pieces(name: str) -> tuple[str, ...]:
    """Return a name's runs of letters and of digits, without leading zeros.

    "P-007" gives ("p", "7"). "P7 rev B" starts with those pieces, and "P70" does not.
    """
    return tuple(piece.lstrip("0") for piece in re.findall(r"\d+|[^\W\d_]+", folded(name)))
