"""Reading small files. In their text, | ends a line."""

import itertools
from dataclasses import dataclass
from pathlib import Path

import yaml

from reportgen import InputError
from reportgen.inputs.files import FilesInMemory
from reportgen.job.load import load_job
from reportgen.pipeline import read_inputs
from reportgen.prepare import prepare
from reportgen.studies.kinds import read_dataset


@dataclass(frozen=True)
class Outcome:
    """`lives` is written like "5F 6Sx2 0-7", and is None for a refusal. `choices` are those of each message."""

    lives: str | None
    text: str
    choices: list[tuple[str, ...]]
    codes: tuple[str, ...] = ()
    loaded: object = None


def in_short(data):
    data = data.merged
    return " ".join(
        f"{start:g}{'F' if start == end else 'S' if end == float('inf') else f'-{end:g}'}"
        + f"x{count:g}" * bool(count != 1)
        + f"@{entry:g}" * bool(entry)
        for start, end, count, entry in zip(data.start, data.end, data.count, data.entry, strict=True)
    )


def histories_in_short(own):
    """Each watch with its repairs, like "0-9:5,8x2"."""
    visits = [f"{age:g}" + f"x{count:g}" * bool(count != 1) for age, count in zip(own.age, own.count, strict=True)]
    each = (",".join(itertools.compress(visits, own.system == at)) for at in range(own.systems))
    return " ".join(
        f"{entry:g}-{end:g}:{repairs}" for entry, end, repairs in zip(own.entry, own.end, each, strict=True)
    )


def outcome(content, *advice, **settings):
    """Each piece of `advice` is pasted into the job as a message gave it."""
    content = content if isinstance(content, bytes) else content.replace("|", "\n").encode()
    lines = [*yaml.safe_dump({"file": "lives.csv", **settings}).splitlines(), *"\n".join(advice).splitlines()]
    job = "datasets:\n" + "".join(f"  {'-' if at == 0 else ' '} {line}\n" for at, line in enumerate(lines))
    files = FilesInMemory({Path("job.yaml"): job.encode(), Path("lives.csv"): content})
    try:
        loaded = read_dataset(load_job(Path("job.yaml"), files), 0, files)
    except InputError as error:
        return Outcome(None, str(error), [problem.choices for problem in error.problems])
    doubts = loaded.source.reading.doubts
    text, codes = " ".join(doubt.message for doubt in doubts), tuple(doubt.code for doubt in doubts)
    return Outcome(
        in_short(loaded.lives) if loaded.lives else histories_in_short(loaded.histories),
        text,
        [doubt.choices for doubt in doubts],
        codes,
        loaded,
    )


def silently(content, *advice, **settings):
    found = outcome(content, *advice, **settings)
    assert not found.text, found.text
    return found.lives


def studies(contents, **keys):
    """The data sets of a job with these keys, as they are read for each of its reports. `contents` has its files."""
    contents = {
        name: text.replace("|", "\n").encode() if isinstance(text, str) else text for name, text in contents.items()
    }
    contents["job.yaml"] = yaml.safe_dump(keys).encode()
    files = FilesInMemory({Path(name): content for name, content in contents.items()})
    prepared = prepare(load_job(Path("job.yaml"), files), files).each
    return [study for each in prepared for study in read_inputs(each.job, files, each.extracts)]
