"""The cache of compiled templates saves time, and can cost nothing else."""

import os

import pytest

from tests.helpers import run

pytestmark = pytest.mark.slow


@pytest.fixture
def page(write, tmp_path):
    job = write("job.yaml", "date: 2026-01-01\ndatasets: [{suspensions: [1]}]")

    def page(cache):
        environment = os.environ | {"XDG_CACHE_HOME": str(cache)}
        done = run("build", job, "--format", "html", "--force", cwd=tmp_path, env=environment)
        assert done.returncode == 0, done.stderr
        return (tmp_path / "build/job.html").read_text("utf-8")

    return page


def test_a_cache_that_is_new_whole_damaged_or_unwritable_gives_one_page(page, write, tmp_path):
    first = page(tmp_path / "cache")
    kept = {file: file.stat().st_mtime_ns for file in tmp_path.glob("cache/reportgen/*")}
    assert len(kept) > 5
    assert page(tmp_path / "cache") == first
    assert {file: file.stat().st_mtime_ns for file in tmp_path.glob("cache/reportgen/*")} == kept
    for file in kept:
        file.write_bytes(file.read_bytes()[:-40])
    assert page(tmp_path / "cache") == first
    assert page(write("a-file", "") / "cache") == first


def test_a_users_template_is_not_stored_and_a_change_to_it_shows(page, write, tmp_path):
    write("job.yaml", "template: look\ndatasets: [{suspensions: [1]}]")
    for words in "Private words", "Other words":
        write("look/sections/masthead.html.j2", words)
        assert words in page(tmp_path / "cache")
    assert not [file for file in tmp_path.glob("cache/reportgen/*") if b"Other words" in file.read_bytes()]
