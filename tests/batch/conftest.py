import pytest

FOREVER = "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}"


@pytest.fixture
def fleet(write, tmp_path, monkeypatch):
    """Three small jobs in jobs/, with shared settings and a template folder. The test runs in the folder above."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1780000000")
    write("jobs/common/_site.yaml", "organisation: Works\ntemplate: look\nmission_times: [4]")
    write("jobs/common/look/custom.css", "h1 { color: black }")
    for name in "abc":
        write(
            f"jobs/{name}.yaml", f"extends: common/_site.yaml\ntitle: Product {name}\ndatasets: [{{file: {name}.csv}}]"
        )
        write(f"jobs/{name}.csv", f"time,status\n{ord(name)},S\n200,S\n")
    return tmp_path


@pytest.fixture
def hanging_job(write):
    write("slow/look/sections/masthead.html.j2", FOREVER)
    return write("slow/hang.yaml", "template: look\ndatasets: [{suspensions: [1]}]")
