"""The largest job, and the names of its data sets."""

import pytest

from reportgen import InputError
from reportgen.inputs.files import Files
from reportgen.job.load import load_job


def test_a_job_may_have_a_thousand_data_sets_and_no_more(write):
    def job_of(size):
        return load_job(write("job.yaml", "title: Many\ndatasets:\n" + "- {file: absent.csv}\n" * size), Files())

    assert len(job_of(1000).datasets) == 1000
    with pytest.raises(InputError, match=r"job.yaml:2: .*has 1,001 data sets, and the limit is 1,000\. Divide"):
        job_of(1001)


def test_a_default_name_is_not_one_that_the_job_has_given(write):
    job = load_job(write("job.yaml", "datasets: [{name: Data set 2, failures: [1]}, {failures: [2]}]"), Files())
    assert [dataset.name for dataset in job.datasets] == ["Data set 2", "Data set 3"]
