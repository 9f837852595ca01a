"""These checks refuse a data set that has no source of data, or several, or a key that its source cannot have."""

from reportgen.job.dataset_keys import DatasetKeys
from reportgen.job.sources import FAILURES_AFTER_WARRANTY, Origin
from reportgen.job.trials import check_trials
from reportgen.job.values import BadValue
from reportgen.text import quoted

_OF_ANY_RECORDS = ("where", "as_of", "repeats", "retired", "records_began", "one_repair_a_day")
_TABLE_KEYS = (*_OF_ANY_RECORDS, "columns", "ignore", "failed", "suspended", "reading", "date_format", "growth")
_FILE_KEYS = (*_TABLE_KEYS, "layout", "sheet", "encoding", "decimal", "cumulative", "all_failed", "as_read")
FOR_BOTH_TABLES = ("encoding", "decimal", "date_format")
_TO_GIVE_DATA = "Give `file`, or `shipments` and `claims`, or `failures` and `suspensions`, or `trials`, or `weibull`"


def check_the_source(spec: DatasetKeys) -> None:
    """Check that the data set has exactly one source of data, and no key that contradicts it, or raise BadValue."""
    inline = spec.failures or spec.suspensions
    every = {"file": spec.file, "database": spec.database, "shipments": spec.shipments, "failures": inline}
    sources = [name for name, given in (every | {"trials": spec.trials, "weibull": spec.weibull}).items() if given]
    if bool(spec.shipments) != bool(spec.claims):
        cause = "this data set has only one of `shipments` and `claims`, or of `assets` and `work_orders`"
        raise BadValue(cause, "Give both tables")
    if not sources:
        raise BadValue("this data set has no data", _TO_GIVE_DATA)
    if len(sources) > 1:
        raise BadValue(f"this data set has both `{sources[0]}` and `{sources[1]}`", "Remove one of them")
    check_trials(spec.trials)
    if spec.shipments:
        _check_a_fleet(spec)
        return
    if spec.claim_delay_days or spec.columns.reported or spec.columns.claim:
        raise BadValue(
            "`claim_delay_days` and the columns `reported` and `claim` apply only to a table of warranty claims",
            "Give `shipments` and `claims`, or remove the setting",
        )
    of_claims = {
        "usage": spec.usage or spec.columns.usage,
        "factors": spec.factors,
        "cost": spec.columns.cost,
        "line": spec.columns.line,
    }
    if key := next((key for key, given in of_claims.items() if given), None):
        fix = "Give `shipments` and `claims`, or remove the setting"
        raise BadValue(f"`{key}` applies only to a data set of shipments and warranty claims", fix)
    of_a_file = set(_FILE_KEYS) - ({"as_read"} if spec.as_read == [FAILURES_AFTER_WARRANTY] else set())
    if not (spec.file or spec.database) and (keys := sorted(spec.model_fields_set & of_a_file)):
        raise BadValue(f"`{keys[0]}` says how to read a file, but this data set has no file", "Remove it", (keys[0],))
    if spec.weibull and (
        keys := sorted(spec.model_fields_set & {"rounding", "assumed_shape", "model", "returns_only"})
    ):
        raise BadValue(f"`{keys[0]}` does not apply when `weibull` gives the parameters", "Remove it", (keys[0],))
    if spec.layout == "list" and (keys := sorted(spec.model_fields_set & set(_TABLE_KEYS))):
        raise BadValue(
            f"`{keys[0]}` applies only to a table, but the job sets `layout: list`",
            "Remove one of them",
            (keys[0],),
        )
    if spec.all_failed and spec.returns_only:
        raise BadValue("`all_failed` and `returns_only` contradict each other", "Remove one of them", ("returns_only",))
    for key in "suspended", "retired":
        if both := set(map(str.casefold, spec.failed)) & set(map(str.casefold, getattr(spec, key))):
            cause = f"{quoted(min(both))} is listed under both `failed` and `{key}`"
            raise BadValue(cause, "Remove one of them", (key,))


def _check_a_fleet(spec: DatasetKeys) -> None:
    """Check that shipments and claims come with `as_of`, and with no key that only a single table can have."""
    unwanted = {*_FILE_KEYS, "rounding", "returns_only"} - {*FOR_BOTH_TABLES, *_OF_ANY_RECORDS, "as_read"}
    if keys := sorted(spec.model_fields_set & unwanted):
        fix = "Move it under `shipments` or `claims`" if keys[0] in Origin.model_fields else "Remove it"
        raise BadValue(f"`{keys[0]}` does not apply to a data set that has `shipments` and `claims`", fix, (keys[0],))
    if spec.as_of is None:
        raise BadValue("the job does not give the date on which the data end", "Set `as_of` to a date, or to `today`")
