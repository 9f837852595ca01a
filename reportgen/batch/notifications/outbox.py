"""This module keeps the notifications that have not reached every address yet, in a file in the output folder.

The file holds no address. A notification is not tied to the address that failed, so it is also sent to a corrected one.
"""

import json
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from pydantic import TypeAdapter

from reportgen.batch.folder import OutputFolder
from reportgen.batch.notifications.message import Summary
from reportgen.errors import refuse
from reportgen.outputs.writing import write_all

FILE = "notifications-waiting.json"


@dataclass(frozen=True)
class Waiting:
    """A run's summary that is still to be sent. `reached` has the fingerprints of the addresses that have it."""

    summary: Summary
    reached: frozenset[str] = frozenset()
    id: str = field(default_factory=lambda: uuid.uuid4().hex)


@dataclass(frozen=True)
class _Content:
    format: Literal[1]
    waiting: list[Waiting]


_CONTENT = TypeAdapter(_Content)


def waiting_in(folder: OutputFolder) -> list[Waiting]:
    """Return the notifications that wait in an output folder, the oldest first. An unusable file is left as it is."""
    path = folder.path / FILE
    try:
        return _CONTENT.validate_python(json.loads(path.read_bytes())).waiting
    except (FileNotFoundError, NotADirectoryError):
        return []
    except (OSError, ValueError):
        cause = "the unsent notifications in this file cannot be read"
        raise refuse(path, None, cause, "Read what you can of the file, and then move it away") from None


def update(folder: OutputFolder, keep: Iterable[Waiting], drop: Iterable[Waiting] = ()) -> None:
    """Add or replace the notifications to `keep`, and remove those to `drop`. Those of other builds stay."""
    with folder.locked():
        by_id = {waiting.id: waiting for waiting in (*waiting_in(folder), *keep)}
        for waiting in drop:
            by_id.pop(waiting.id, None)
        if by_id:
            write_all({folder.path / FILE: _CONTENT.dump_json(_Content(1, list(by_id.values())), indent=2)})
        else:
            (folder.path / FILE).unlink(missing_ok=True)
