import gc
import logging
import os
import textwrap

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import fasteners
import pytest
from hypothesis import HealthCheck, settings

import reportgen
from tests.helpers import ROOT

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Searching the loaded libraries for garbage, again and again, took a seventh of the tests' time."""
    gc.set_threshold(50_000)


@pytest.fixture
def write(tmp_path):
    """Write a file in the test's folder, and return its path."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else textwrap.dedent(content).encode())
        return path

    return write


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """An example job's PDF and results, by its name. Each is built once, for all the processes that run tests."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "examples"

    def example(name):
        paths = folder / f"{name}.pdf", folder / f"{name}.json"
        with fasteners.InterProcessLock(folder / f"{name}.lock"):
            if not all(path.exists() for path in paths):
                reportgen.build(ROOT / "configs" / f"{name}.yaml", folder, ["pdf", "json"])
        return paths

    return example


@pytest.fixture(autouse=True)
def no_stray_logs(caplog, request):
    yield
    stray = [record.getMessage() for record in caplog.get_records("call") if record.levelno >= logging.WARNING]
    assert not stray or request.node.get_closest_marker("logs")
