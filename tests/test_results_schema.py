import json

import jsonschema
import pytest

from reportgen import build
from reportgen.results.declared.job import Results
from reportgen.results.precision import Allowance, Declaration, Precision
from reportgen.results.schema import results_schema
from tests.helpers import EXAMPLES, ROOT, strict_json

SCHEMA = json.loads((ROOT / "docs/results.schema.json").read_text("utf-8"))


def closed(schema):
    """The schema, refusing any key that it does not declare."""
    kinds = {name: kind | {"additionalProperties": False} for name, kind in schema["$defs"].items()}
    return schema | {"$defs": kinds, "additionalProperties": False}


def test_the_published_schema_is_current():
    assert (ROOT / "docs/results.schema.json").read_text("utf-8") == results_schema()


def test_every_type_in_the_schema_is_described():
    assert [name for name, kind in SCHEMA["$defs"].items() if not kind.get("description")] == []


@pytest.mark.slow
@pytest.mark.parametrize("job", EXAMPLES, ids=lambda job: job.stem)
def test_the_results_of_an_example_are_as_declared(job, tmp_path):
    (path,) = build(job, tmp_path, ["json"])
    results = strict_json(path.read_text("utf-8"))
    jsonschema.validate(results, closed(SCHEMA))
    assert list(results["datasets"][0]) == list(SCHEMA["$defs"]["DatasetResults"]["properties"])
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(results | {"confidence": "high"}, SCHEMA)


def declared(key):
    found = Declaration(Results)
    for name in key.split("."):
        found = found.of(name)
    return found


def test_a_precision_holds_for_everything_inside_its_field():
    assert declared("datasets.fit.shape.value").precision is Precision.SOLVED
    assert declared("datasets.missions.reliability.value").precision is Precision.OF_THE_MODEL_IN_USE
    assert declared("datasets.models.parameters.shape.value").precision is Precision.OF_ITS_MODEL


def test_an_allowance_holds_for_its_field_alone():
    assert declared("datasets.missions.reliability.lower").allowance is Allowance.BOUND
    assert declared("datasets.missions.reliability.value").allowance is None
    assert declared("datasets.missions.observed.lower").allowance is None


def test_a_key_that_is_not_declared_is_compared_strictly():
    assert declared("datasets.unknown.lower") == Declaration(None)
