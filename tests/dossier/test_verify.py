import io
import json
import re

import pypdf
import pytest

import reportgen
from reportgen import InputError
from reportgen.dossier.attachments import gather
from reportgen.dossier.verify import verify
from reportgen.inputs.files import Files, sha256
from reportgen.job.load import load_job
from reportgen.pipeline import read_inputs
from tests.forked import run_forked
from tests.helpers import run
from tests.readers.test_forms import rows, workbook

FLEET = (
    "Secret "
    "title\nModel;Installed;Failed\nP1;13/01/2025;20/03/2025\nRIVAL;14/01/2025;\nP1;15/01/2025;\nP1;16/01/2025;01/09/2025\n"
)


@pytest.fixture(scope="module")
def dossier(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dossier")
    (folder / "fleet.csv").write_text(FLEET)
    (folder / "own").mkdir()
    (folder / "own/custom.css").write_text("h1 { color: black }")
    dataset = {"name": "P1", "file": "fleet.csv", "where": {"Model": "P1"}, "as_of": "today"}
    job = {
        "template": "dossier",
        "template_folder": "own",
        "document": "0123",
        "requirements": [{"reliability": 0.5, "at": 30}],
        "datasets": [dataset],
    }
    (folder / "job.yaml").write_text(json.dumps(job))
    return reportgen.build(folder / "job.yaml", folder / "out")[0]


def attachments(pdf):
    return {name: contents[0] for name, contents in pypdf.PdfReader(pdf).attachments.items()}


def repacked(pdf, files, path):
    writer = pypdf.PdfWriter()
    for page in pypdf.PdfReader(pdf).pages:
        writer.add_page(page)
    for name, content in files.items():
        writer.add_attachment(name, content)
    writer.write(path)
    return path


@pytest.mark.slow
def test_it_verifies_alone_in_an_empty_folder_on_another_day(dossier, tmp_path, monkeypatch):
    (tmp_path / "moved.pdf").write_bytes(dossier.read_bytes())
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "2500000000")
    done = run("verify", "moved.pdf", cwd=tmp_path)
    assert (done.returncode, "not a digital signature" in done.stdout) == (0, True)


def test_it_carries_only_its_own_rows_and_records_both_hashes(dossier):
    files = attachments(dossier)
    assert set(files) == {"job.yaml", "results.json", "P1.csv"}
    assert not re.search(b"RIVAL|Secret", b"".join(files.values()))
    assert files["results.json"] == dossier.with_suffix(".json").read_bytes()
    source = json.loads(files["results.json"])["datasets"][0]["source"]
    assert (source["sha256"], source["attached"]["sha256"]) == (sha256(FLEET.encode()), sha256(files["P1.csv"]))
    assert b"pdfaid:part" in pypdf.PdfReader(dossier).xmp_metadata.stream.get_data()


def test_repacking_alone_is_no_change(dossier, tmp_path):
    assert verify(repacked(dossier, attachments(dossier), tmp_path / "same.pdf")).differences == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new", "named"),
    [
        ("P1.csv", b"20/03/2025", b"21/03/2025", "P1.csv: its SHA-256"),
        ("P1.csv", b"20/03/2025", b"garbage", "cannot be read"),
        ("P1.csv", b"20/03/2025", b"garbage", "P1.csv: its SHA-256"),
        ("results.json", b'"verdict": "not-shown"', b'"verdict": "met"', "results.verdict: stored 'met'"),
        ("results.json", b'"min": 66.0', b'"min": 66.001', "summary.min"),
        ("results.json", b"estimates are imprecise", b"estimates are excellent", "results.json: its SHA-256"),
        ("job.yaml", b"at: 30", b"at: 3", "requirements[0].requirement"),
        ("job.yaml", b"file: P1.csv", b"file: ELSEWHERE", "there is no file"),
        ("job.yaml", b"template: dossier", b"extends: ELSEWHERE", "cannot be read"),
    ],
)
def test_a_change_is_named(dossier, tmp_path, name, old, new, named):
    files = attachments(dossier)
    assert old in files[name]
    (tmp_path / "real").write_bytes(files["P1.csv"])
    files[name] = files[name].replace(old, new.replace(b"ELSEWHERE", bytes(tmp_path / "real")))
    assert named in "\n".join(verify(repacked(dossier, files, tmp_path / "changed.pdf")).differences)


@pytest.mark.slow
def test_a_failure_is_status_1(dossier, tmp_path):
    files = attachments(dossier)
    done = run_forked(
        "verify", repacked(dossier, files | {"P1.csv": files["P1.csv"] + b"\n"}, tmp_path / "changed.pdf")
    )
    assert (done.returncode, done.stdout, "P1.csv" in done.stderr) == (1, "", True)


def test_a_removed_attachment_is_named(dossier, tmp_path):
    files = {name: content for name, content in attachments(dossier).items() if name != "P1.csv"}
    assert (
        "P1.csv: this file is missing from the dossier"
        in verify(repacked(dossier, files, tmp_path / "a.pdf")).differences
    )


def test_an_extract_gives_decimal_commas_to_lives_and_not_to_labels(write):
    write("lives.xlsx", workbook([["Size", "Group", "Life"], [1.5, 0.5, "100,5"], [1.5, 0.75, 2.25], [2.5, 0.5, 7]]))
    files = Files()
    job = load_job(write("job.yaml", "datasets: [{file: lives.xlsx, where: {Size: 1.5}}]"), files)
    attached = gather(job, read_inputs(job, files), files, {}).files
    assert attached["lives.csv"] == b"Size;Group;Life\n1.5;0.5;100,5\n1.5;0.75;2,25\n"


@pytest.mark.slow
def test_the_pages_that_print_the_hashes_must_be_there(dossier, tmp_path):
    writer = pypdf.PdfWriter(clone_from=dossier)
    for _ in range(5):
        writer.add_blank_page()
    writer.write(tmp_path / "longer.pdf")
    assert verify(tmp_path / "longer.pdf").differences == []
    del writer.pages[2:]
    writer.write(tmp_path / "cut.pdf")
    done = run_forked("verify", tmp_path / "cut.pdf")
    assert (done.returncode, "do not print its SHA-256" in done.stderr) == (1, True)


def test_any_file_name_gives_a_usable_attachment(write):
    names = ["данные.csv", "寿命.csv", "Prüfung.csv", "one sheet.xlsx"]
    for life, name in enumerate(names, 1):
        write(name, f"time\n{life}\n" if name.endswith("csv") else workbook([["time"], [life]]))
    files = Files()
    job = load_job(write("job.yaml", json.dumps({"datasets": [{"file": name} for name in names]})), files)
    attached = gather(job, read_inputs(job, files), files, {}).files
    assert list(attached) == ["job.yaml", "data.csv", "2-data.csv", "Prufung.csv", "one_sheet.xlsx"]


@pytest.mark.slow
def test_an_extract_verifies_though_it_lacks_what_the_reader_doubted(write, tmp_path):
    write("lives.xlsx", workbook([["Life"], [3], [], [5], [9]], [["Secret"]]))
    job = write("job.yaml", "template: dossier\ndatasets: [{file: lives.xlsx}]")
    pdf, results = reportgen.build(job, tmp_path / "out")
    assert "missing-value" in results.read_text()
    assert verify(pdf).differences == []


def test_what_is_no_dossier_says_so(dossier, write, tmp_path):
    blank = io.BytesIO()
    pypdf.PdfWriter().write(blank)
    odd = repacked(dossier, {"job.yaml": b"", "results.json": b'{"datasets": [1]}'}, tmp_path / "odd.pdf")
    for path in (
        write("a.pdf", "text"),
        write("b.pdf", blank.getvalue()),
        write("c.pdf", dossier.read_bytes()[:5000]),
        odd,
    ):
        with pytest.raises(InputError, match="not a dossier"):
            verify(path)


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (b"P;Life\nA;1.500\nA;2,5\nB;7", {"where": {"P": "A"}}),
        (b"A 1.5 F\nB 2 F\nA 9 S", {"where": {"1": "A"}, "columns": {"time": 2}}),
        (workbook([["P", "Life"], ["A", 1.234], ["A", "2,5"], ["B", 7]]), {"where": {"P": "A"}}),
        (workbook([["Life"], [1.234], [900]], [["Life"], [7]]), {"sheet": 1}),
        (workbook([["Life"], [1.234], [900]], [["Price 7"]]), {}),
        (workbook([[1.234, 5], [900]], [["Life"], [7]]), {"sheet": 1, "layout": "list"}),
        (
            b"Model,Month,Shipped,Feb,Mar\nA,Jan,90,1,2\nB,Jan,70,7,7\nA,Feb,80,,3",
            {"where": {"Model": "A"}, "layout": "nevada"},
        ),
    ],
    ids=range(7),
)
def test_the_attached_rows_read_as_the_originals_did(write, content, keys):
    write("lives.dat", content)
    files = Files()
    job = load_job(write("job.yaml", json.dumps({"datasets": [{"file": "lives.dat", **keys}]})), files)
    gathered = gather(job, read_inputs(job, files), files, {})
    attached, (before,) = gathered.files, gathered.studies
    paths = {name: write(f"moved/{name}", data) for name, data in attached.items()}
    (after,) = read_inputs(load_job(paths["job.yaml"], files), files)
    assert rows(after.lives) == rows(before.lives)
    assert b"7" not in attached["lives.csv"]


@pytest.mark.slow
def test_the_example_dossiers_contents_give_the_right_pages(example):
    pdf, _ = example("two-suppliers")
    pages = [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(pdf).pages]
    assert re.search("S-40.*5120-C.*QD-0042.*The overall verdict", pages[0])
    for title in "Signatures", "Supplier South", "Appendix: provenance":
        assert title in pages[int(re.search(rf"{title}[ .]*(\d+)", pages[1])[1]) - 1]
    assert "Approved by" in " ".join(pages)


@pytest.mark.slow
@pytest.mark.parametrize("picking", [{"where": {"Line": "=A"}}, {"for_each": "Line"}], ids=["where", "for_each"])
def test_a_cell_like_a_formula_stays_text_in_an_attached_extract(write, tmp_path, picking):
    rows = [f"{hours},S,=A,{lot},-5" for hours in (5, 8) for lot in ("=1+1", "@x", "-a", "+b")]
    write("lives.csv", "\n".join(["Hours,Status,Line,Group,=Note", *rows]))
    dataset = {"file": "lives.csv", "ignore": ["=Note"], "where": picking.get("where")}
    job = {"template": "dossier", "for_each": picking.get("for_each"), "datasets": [dataset]}
    pdf, *_ = reportgen.build(write("job.yaml", json.dumps(job)), tmp_path, ["pdf"])
    files = attachments(pdf)
    cells = set(re.split("[,\n]", files["lives.csv"].decode()))
    assert {cell for cell in cells if cell.startswith(("=", "+", "-", "@"))} == {"-5"}
    groups = json.loads(files["results.json"])["datasets"][0]["groups"]
    assert ({group["name"] for group in groups}, verify(pdf).status) == ({"=1+1", "@x", "-a", "+b"}, 0)
