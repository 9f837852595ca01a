"""Every figure, from the data that the example reports give it."""

import io
import itertools
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image
from pytest import approx

import reportgen
from reportgen.figures.style import Data
from reportgen.render import drawing
from tests.helpers import EXAMPLES, ROOT, run

Subjects = dict[str, list[Data]]
SMALL_JOB = "date: 2026-01-01\ndatasets: [{failures: [3.1, 5.7, 9.4], suspensions: [12]}]"


def subjects_of(*jobs: Path) -> Subjects:
    """Return what the templates pass to `draw` for these jobs, by the figure's name."""
    subjects: Subjects = {}

    def record(name: str, subject: Data) -> str:
        subjects.setdefault(name, []).append(subject)
        return "data:,"

    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory() as out:
        patch.setattr(drawing, "draw", record)
        for job in jobs:
            reportgen.build(job, out, ["html"])
    return subjects


@pytest.fixture(scope="module")
def subjects(tmp_path_factory) -> Subjects:
    """Return the data of every figure in the example reports, and in a ranking of failure rates."""
    folder = tmp_path_factory.mktemp("rates")
    rows = (f"Drive model {number},{90_000 * number**2},{number * 7 % 12}" for number in range(1, 13))
    (folder / "drives.csv").write_text("\n".join(["Model,Drive days,Failures", *rows]))
    dataset = {"file": "drives.csv", "unit": "days", "columns": {"exposure": "Drive days", "failures": "Failures"}}
    (folder / "drives.yaml").write_text(json.dumps({"datasets": [dataset]}))
    fleets = ROOT / "configs/nightly-fleet.yaml", ROOT / "configs/vehicle-warranty.yaml"
    return subjects_of(*EXAMPLES, *fleets, folder / "drives.yaml")


def labels_of(figure: Figure) -> list[Text]:
    """Return every text that is printed on a figure."""
    (axes,) = figure.axes
    legends = filter(None, [*figure.legends, axes.get_legend()])
    labels = [*axes.get_xticklabels(), *axes.get_yticklabels(), axes.xaxis.label, axes.yaxis.label, *axes.texts]
    labels += [text for legend in legends for text in legend.get_texts()]
    return [label for label in labels if label.get_text()]


def assert_legible(figure: Figure) -> None:
    """Check that no label is cut off at the edge of the figure, and that no two labels overlap."""
    figure.draw_without_rendering()
    half_a_point = figure.dpi / 144  # A text's box includes some blank space around the letters.
    boxes = [(label.get_text(), label.get_window_extent().padded(-half_a_point)) for label in labels_of(figure)]
    assert [text for text, box in boxes if figure.bbox.count_contains(box.padded(-1e-6).corners()) < 4] == []
    pairs = itertools.combinations(boxes, 2)
    assert [(text, other) for (text, box), (other, other_box) in pairs if box.overlaps(other_box)] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", drawing.all_figures())
def test_a_figure_has_real_axes_and_legible_labels_and_saves_as_png(name: str, subjects: Subjects) -> None:
    for subject in subjects[name]:
        figure = drawing.make_figure(name, subject)
        assert figure.axes[0].get_xlabel()
        assert_legible(figure)
    saved = io.BytesIO()
    figure.savefig(saved, format="png")
    assert Image.open(saved).width > 300


@pytest.mark.slow
def test_awkward_names_leave_every_figure_legible(write: Callable[..., Path]) -> None:
    name = "_$5_$6 <b> 轴承 " + "very long " * 9
    datasets = [{"name": f"{name}{step}", "failures": [step * life for life in (3.1, 5.7, 9.4, 12)]} for step in (1, 2)]
    job = write("job.yaml", json.dumps({"template": "dossier", "unit": name, "datasets": datasets}))
    for figure_name, subjects in subjects_of(job).items():
        assert_legible(drawing.make_figure(figure_name, subjects[0]))


def test_the_probability_plot_holds_times_and_percentages() -> None:
    (subject,) = subjects_of(ROOT / "configs/start-sheet.yaml")["probability"]
    (axes,) = drawing.make_figure("probability", subject).axes
    (dots,) = [line for line in axes.lines if line.get_linestyle() == "None"]
    points = subject["plots"]["points"]
    assert list(dots.get_xdata()) == points["time"]
    assert list(dots.get_ydata() / 100) == approx(points["failed"])


@pytest.mark.slow
def test_a_hosts_settings_change_no_figure_and_are_left_as_found_by_many_threads(subjects: Subjects) -> None:
    names = ["probability", "histogram", "bathtub", "ranks"]
    expected = [drawing.draw(name, subjects[name][0]) for name in names]
    settings = {"font.size": 30, "axes.grid": True, "svg.fonttype": "path", "savefig.bbox": "tight"}
    with matplotlib.rc_context(settings), ThreadPoolExecutor(4) as pool:
        before = matplotlib.rcParams.copy()
        drawn = list(pool.map(lambda name: drawing.draw(name, subjects[name][0]), names * 3))
        assert dict(matplotlib.rcParams.copy()) == dict(before)
    assert drawn == expected * 3


@pytest.mark.slow
def test_a_users_matplotlib_setup_changes_no_byte_and_prints_nothing(
    write: Callable[..., Path], tmp_path: Path
) -> None:
    for folder in "plain", "odd":
        write(f"{folder}/job.yaml", SMALL_JOB)
    write("odd/matplotlibrc", "text.usetex: True\nlines.linewidth: 9\nno.such.key: 1\ntoolbar: toolmanager\nnonsense")
    not_a_folder = str(write("file", "") / "home")
    odd_settings = {"MPLBACKEND": "no-such-backend", "MPLCONFIGDIR": not_a_folder, "HOME": not_a_folder}
    arguments = ["build", "job.yaml", "--format", "html", "--out", "."]
    plain = run(*arguments, cwd=tmp_path / "plain", env=os.environ | {"PYTHONHASHSEED": "1"})
    odd = run(*arguments, cwd=tmp_path / "odd", env=os.environ | {"PYTHONHASHSEED": "2"} | odd_settings)
    assert (odd.returncode, odd.stderr) == (0, plain.stderr)
    assert (tmp_path / "odd/job.html").read_bytes() == (tmp_path / "plain/job.html").read_bytes()


@pytest.mark.slow
def test_a_matplotlibrc_that_matplotlib_cannot_read_is_explained(write: Callable[..., Path], tmp_path: Path) -> None:
    write("matplotlibrc", "# Größe".encode("latin-1"))
    done = run("build", write("job.yaml", SMALL_JOB), "--format", "html", cwd=tmp_path)
    assert done.returncode == 1
    assert "saved as UTF-8" in done.stderr


@pytest.mark.slow
def test_a_host_loads_matplotlib_only_for_pages_and_keeps_its_own_settings(
    write: Callable[..., Path], tmp_path: Path
) -> None:
    write("job.yaml", SMALL_JOB)
    write("matplotlibrc", "lines.linewidth: 9")
    host = """
        import os, sys, reportgen
        reportgen.build("job.yaml", "out", ["json"])
        assert "matplotlib" not in sys.modules
        reportgen.build("job.yaml", "out", ["html"])
        assert "matplotlib.pyplot" not in sys.modules
        import matplotlib
        assert matplotlib.get_backend() == os.environ["MPLBACKEND"] == "pdf"
        assert matplotlib.rcParams["lines.linewidth"] == 9
    """
    environment = os.environ | {"MPLBACKEND": "pdf"}
    subprocess.run([sys.executable, write("host.py", host)], cwd=tmp_path, env=environment, check=True)
