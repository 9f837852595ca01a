"""Living on other machines, and inside other programs."""

import builtins
import logging
import os
import threading
from pathlib import Path

import platformdirs
import pytest

import reportgen
from reportgen import InputError
from reportgen.installation.layout import BUILT_IN_TEMPLATES, is_built_in_template
from reportgen.outputs import writing
from reportgen.render import pdf
from reportgen.render.assets import Assets
from tests.helpers import page_of, run


@pytest.mark.logs
def test_another_threads_weasyprint_error_does_not_fail_a_job(write, tmp_path, monkeypatch):
    load, logged = Assets.load, []

    def load_while_another_thread_fails(*arguments):
        thread = threading.Thread(target=logging.getLogger("weasyprint").error, args=["Failed to load image"])
        thread.start()
        thread.join()
        logged.append(True)
        return load(*arguments)

    monkeypatch.setattr(Assets, "load", load_while_another_thread_fails)
    write("look/logo.svg", '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
    write("look/sheet.html.j2", '<html><body><img src="logo.svg"></body></html>')
    (report,) = reportgen.build(write("job.yaml", "template: look\ndatasets: [{suspensions: [1]}]"), tmp_path, ["pdf"])
    assert (report.exists(), bool(logged)) == (True, True)


def test_a_library_that_cannot_be_loaded_is_quoted(monkeypatch):
    usual = builtins.__import__

    def failing(name, *arguments):
        if name == "weasyprint":
            raise OSError("cannot load library 'libgobject-2.0-0': wrong architecture")
        return usual(name, *arguments)

    monkeypatch.setattr(builtins, "__import__", failing)
    with pytest.raises(InputError, match=r"wrong architecture.*DYLD_FALLBACK_LIBRARY_PATH.*WEASYPRINT_DLL_DIRECTORIES"):
        pdf.load_weasyprint()


def test_a_folder_beside_the_built_in_templates_is_not_built_in():
    assert is_built_in_template(str(BUILT_IN_TEMPLATES / "sections/cover.html.j2"))
    assert not is_built_in_template(f"{BUILT_IN_TEMPLATES}-acme/sheet.html.j2")


def test_a_user_with_no_home_folder_gets_a_page(write, monkeypatch):
    def homeless(*_, **__):
        raise RuntimeError("Could not determine home directory.")

    monkeypatch.setattr(platformdirs, "user_cache_dir", homeless)
    monkeypatch.setattr("reportgen.render.compiled.fingerprint", lambda: "another release")
    assert "No unit has failed" in page_of(write("job.yaml", "datasets: [{suspensions: [1]}]"))


@pytest.mark.parametrize(("refusals", "left"), [(2, b"new"), (99, b"old")])
def test_a_file_that_is_held_open_leaves_no_mix_of_two_builds(write, tmp_path, monkeypatch, refusals, left):
    paths, usual, attempts = [write("a.pdf", b"old"), write("a.json", b"old")], Path.replace, []

    def replace_as_on_windows(draft, path):
        if path.suffix == ".json":
            attempts.append(path)
            if len(attempts) <= refusals:
                raise PermissionError(13, "Access is denied")
        return usual(draft, path)

    monkeypatch.setattr(Path, "replace", replace_as_on_windows)
    monkeypatch.setattr(writing.time, "sleep", lambda seconds: None)
    try:
        writing.write_all(dict.fromkeys(paths, b"new"))
    except InputError as error:
        assert (left, "a.json: this path cannot be written" in str(error)) == (b"old", True)  # noqa: PT017
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [left, left]


@pytest.mark.slow
def test_redirected_output_is_utf_8_whatever_the_code_page(write):
    lives = write("lives.csv", "Hours\n16\n34\n53\n75")
    done = run("fit", lives, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, encoding="utf-8")
    assert "α" in done.stdout
