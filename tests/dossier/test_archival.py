"""A dossier as a file for the archive."""

import logging
import mimetypes
import shutil
import subprocess
from importlib.util import find_spec

import pypdf
import pytest
from PIL import Image

import reportgen
from reportgen.dossier.verify import verify
from tests.helpers import EXAMPLES, ROOT

LOGOS = {"rgb.png": ("RGB", "red"), "clear.png": ("RGBA", (255, 0, 0, 99)), "cmyk.jpg": ("CMYK", (0, 255, 255, 0))}


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    """Its cover has each kind of logo."""
    folder = tmp_path_factory.mktemp("logos")
    (folder / "look/sections").mkdir(parents=True)
    for name, (mode, colour) in LOGOS.items():
        Image.new(mode, (30, 20), colour).save(folder / name)
    logos = "".join(f'<img src="{name}">' for name in LOGOS)
    (folder / "look/sections/cover.html.j2").write_text(logos + '{% include "builtin/sections/cover.html.j2" %}')
    for name in "a.lives", "Z.csv":
        (folder / name).write_text(f"time,status\n{len(name)},S\n")
    (folder / "job.yaml").write_text(
        "template: dossier\ntemplate_folder: look\ndate: 2026-01-01\ndatasets: [{file: a.lives}, {file: Z.csv}]"
    )
    return folder / "job.yaml"


@pytest.fixture(scope="module")
def dossier(job):
    return reportgen.build(job, job.parent / "out")[0]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("verapdf"), reason="veraPDF is not installed")
def test_verapdf_passes_the_examples_and_each_kind_of_logo(dossier, example):
    examples = [example(job.stem)[0] for job in EXAMPLES if "template: dossier" in job.read_text("utf-8")]
    command = ["verapdf", "--format", "text", "-v", "-f", "3b", dossier, *examples]
    verdicts = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    assert [line.split()[0] for line in verdicts.splitlines()] == ["PASS"] * (1 + len(examples)), verdicts


def test_every_logo_keeps_its_colour(dossier):
    pictures = [own.image.convert("RGB").getpixel((5, 5)) for own in pypdf.PdfReader(dossier).pages[0].images]
    assert pictures == [pytest.approx((255, 0, 0), abs=3)] * 3


def test_attachments_are_sorted_and_listed_once(dossier):
    catalog = pypdf.PdfReader(dossier).root_object
    assert catalog["/Names"]["/EmbeddedFiles"]["/Names"][::2] == ["Z.csv", "a.lives", "job.yaml", "results.json"]
    assert len(catalog["/AF"]) == 4


def test_the_machines_media_types_change_nothing(job, dossier, tmp_path, monkeypatch):
    monkeypatch.setattr(mimetypes, "guess_type", lambda *_, **__: ("text/x-local", None))
    assert reportgen.build(job, tmp_path)[0].read_bytes() == dossier.read_bytes()


def test_an_encrypted_copy_is_called_so(dossier, tmp_path):
    writer = pypdf.PdfWriter(clone_from=dossier)
    writer.encrypt("secret", algorithm="RC4-128")
    writer.write(tmp_path / "locked.pdf")
    with pytest.raises(reportgen.InputError, match="is encrypted"):
        verify(tmp_path / "locked.pdf")


@pytest.mark.skipif(bool(find_spec("cryptography") or find_spec("Crypto")), reason="pypdf can open AES here")
def test_so_is_one_whose_cipher_pypdf_lacks():
    with pytest.raises(reportgen.InputError, match="is encrypted"):
        verify(ROOT / "tests/dossier/aes-256.pdf")


@pytest.mark.logs
def test_a_callers_logging_cannot_hide_a_broken_picture(write, tmp_path, monkeypatch):
    write("look/sections/masthead.html.j2", '<img src="logo.png">')
    write("logo.png", "not a picture")
    job = write("job.yaml", "template: look\ndatasets: [{suspensions: [1]}]")
    monkeypatch.setattr(logging.getLogger("weasyprint"), "disabled", True)  # As `dictConfig` leaves it.
    with pytest.raises(reportgen.InputError, match="cannot be drawn"):
        reportgen.build(job, tmp_path / "out")
    assert logging.getLogger("weasyprint").disabled
