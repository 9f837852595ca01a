"""No requirement, setting or recorded failure is passed over without a word."""

import json

import pytest
from pytest import approx

import reportgen
from reportgen import InputError
from reportgen.dossier.verify import verify
from tests.fleet.tables import from_text
from tests.forked import run_forked
from tests.helpers import ROOT, analysed, codes, page_of, results_of
from tests.readers.helpers import outcome

STORED, FAULTS = ROOT / "tests/stored/12ad3e4/jobs/data", ROOT / "tests/analysis/faults"
TEN_YEARS = {"name": "Ten years", "reliability": 0.99, "at": 87600}
OWN = {"suspensions": [1000] * 30, "requirements": [{"reliability": 0.9, "at": 1000, "confidence": 0.9}]}


@pytest.mark.parametrize("count", [1, 2])
def test_a_requirement_that_applies_to_no_data_set_is_listed_and_the_job_is_not_met(write, tmp_path, count):
    job = write("job.yaml", json.dumps({"template": "dossier", "requirements": [TEN_YEARS], "datasets": [OWN] * count}))
    results, page = results_of(job), page_of(job)
    assert (results["verdict"], "requirement-unused" in codes(results["datasets"][0])) == ("not-shown", True)
    assert "“Ten years” (reliability at time\xa087,600 of at least 0.99) was not evaluated" in results["decision"]
    assert (page.count("NOT EVALUATED"), "verdict: met" in page, "of them: met" in page) == (2, False, False)
    assert run_forked("build", job, "--format", "json", "--gate", cwd=tmp_path).returncode == 3


def test_a_requirement_that_a_data_set_repeats_is_evaluated(write):
    job = write("job.yaml", json.dumps({"requirements": OWN["requirements"], "datasets": [OWN]}))
    assert results_of(job)["verdict"] == "met"


@pytest.mark.slow
@pytest.mark.parametrize(("place", "verdict"), [("_site.yaml", "met"), ("job.yaml", "not-shown")])
def test_a_shared_setting_is_only_a_default_and_the_dossier_verifies_either_way(write, tmp_path, place, verdict):
    files = {"_site.yaml": {}, "job.yaml": {"extends": "_site.yaml", "template": "dossier", "datasets": [OWN]}}
    files[place] |= {"requirements": [TEN_YEARS], "acknowledged": {"2025-03": "Recalled"}}
    for name, keys in files.items():
        write(name, json.dumps(keys))
    pdf, results = reportgen.build(tmp_path / "job.yaml", tmp_path / "out")
    results = json.loads(results.read_text("utf-8"))
    assert (results["verdict"], "setting-unused" in codes(results["datasets"][0])) == (verdict, verdict != "met")
    assert verify(pdf).status == 0


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        (
            {
                "file": str(STORED / "repairs.csv"),
                "repeats": "repair",
                "columns": {"serial": "Compressor", "group": "Site"},
                "model": "lognormal",
                "method": "rry",
            },
            "`model` and `method` have",
        ),
        ({"weibull": {"shape": 2, "scale": 9}, "accept_model": "Known"}, "`accept_model` has"),
        ({"failures": [3, 5, 9], "model": "lognormal", "method": "rry"}, "`method` has"),
        ({"failures": [3, 5, 9], "assumed_shape": 2, "bounds": "fisher"}, "`bounds` has"),
        ({"failures": [3, 5, 9], "accept_model": {"relation": "Known"}}, "`relation` under `accept_model` has"),
        ({"failures": [3, 5, 9], "returns_only": True, "mission_times": [4]}, "`mission_times` has"),
        ({"file": str(STORED / "burn-in.csv"), "as_of": "2026-01-01"}, "`as_of` has"),
    ],
)
def test_a_setting_with_no_effect_is_accepted_with_a_warning(tmp_path, keys, named):
    found = analysed(tmp_path, **keys)
    (message,) = (warning["message"] for warning in found["warnings"] if warning["code"] == "setting-unused")
    assert message.startswith(f"{named} no effect here, because")


def test_a_default_that_serves_another_data_set_brings_no_warning(write):
    job = {"method": "rry", "datasets": [{"failures": [3, 5, 9]}, {"weibull": {"shape": 2, "scale": 9}}]}
    assert not any("setting-unused" in codes(own) for own in results_of(write("job.yaml", json.dumps(job)))["datasets"])


def test_running_totals_are_undone_with_separate_repeats_too():
    rows = "Hours,Status,Qty|5,F,2|8,F,5|8,S,10"
    assert outcome(rows, cumulative=True, repeats="separate").lives == "5Fx2 8Fx3 8Sx10"


def test_a_warranty_that_leaves_out_most_failures_keeps_a_requirement_from_met(tmp_path):
    keys = {"warranty": 12, "requirements": {"reliability": 0.6, "at": 24, "confidence": 0.9}, "template": "brief"}
    (requirement,) = analysed(tmp_path, STORED / "warranty.csv", **keys)["requirements"]
    assert (requirement["verdict"], requirement["doubts"]) == ("not-shown", ["failures-after-warranty"])
    confirmed = analysed(tmp_path, STORED / "warranty.csv", as_read=["failures-after-warranty"], **keys)
    assert confirmed["requirements"][0]["verdict"] == "met"
    assert "265 recorded failures came after the warranty" in page_of(tmp_path / "job.yaml")


@pytest.mark.slow
def test_failures_after_the_warranty_bear_only_on_a_requirement_beyond_it(tmp_path):
    keys = {"failures": [3, 7, 11, 13, 14, 15], "suspensions": [20] * 94, "warranty": 12, "assumed_shape": 1}
    asked = [{"reliability": 0.8, "at": 12}, {"reliability": 0.8, "at": 18}, {"mean_life": 50}]
    found = analysed(tmp_path, requirements=asked, **keys)["requirements"]
    assert [own["verdict"] for own in found] == ["met", "not-shown", "not-shown"]


@pytest.mark.slow
def test_a_replacement_has_only_the_rest_of_its_units_warranty(tmp_path):
    keys = {"repeats": "renewal", "warranty": 12, "requirements": {"reliability": 0.58, "at": 12, "confidence": 0.9}}
    files = STORED / "renewals.csv", FAULTS / "renewals-within-warranty.csv"
    (whole,), (cut,) = (analysed(tmp_path, file, **keys)["requirements"] for file in files)
    assert (whole["verdict"], whole["bound"]) == ("not-met", approx(cut["bound"]))


@pytest.mark.parametrize(
    ("rows", "keys"),
    [
        ("Serial,Days,Status|A,4,F|A,13,F|A,30,S|B,30,S", {}),
        ("Serial,Days,Status|A,4,F|A,9,F|A,17,S|B,30,S", {"cumulative": False}),
        (
            "Serial,Installed,Failed on|A,2025-01-01,2025-01-05|A,2025-01-05,2025-01-14|A,2025-01-14,|B,2025-01-01,",
            {"as_of": "2025-01-31"},
        ),
    ],
    ids=["ages", "gaps", "dates"],
)
def test_the_warranty_counts_from_new_however_renewals_are_written(rows, keys):
    found = outcome(rows, repeats="renewal", warranty=10, **keys)
    assert (found.lives, found.loaded.late_failures) == ("4F 6S 10S", 1)


def test_a_unit_at_the_end_of_its_warranty_is_in_no_forecast_whatever_the_rounding(tmp_path):
    """The rounded failure's interval ends at 0.1 + 0.7, which is a little less than 0.8."""
    keys = {"warranty": 0.8, "rounding": {"step": 0.7, "direction": "down", "suspensions": "exact"}}
    keys |= {"assumed_shape": 1, "forecast": {"horizons": [1]}}
    (forecast,) = analysed(tmp_path, failures=[0.1], suspensions=[0.5, 1, 1], **keys)["forecast"]
    assert forecast["running_units"] == 1


def test_a_replacement_whose_warranty_is_over_is_in_no_forecast(write, tmp_path):
    lives = write("lives.csv", "Serial,Days,Status\nA,4,F\nA,30,S\nB,5,F\nB,7,S\nC,30,S")
    keys = {"repeats": "renewal", "warranty": 10, "assumed_shape": 1, "forecast": {"horizons": [100]}}
    (forecast,) = analysed(tmp_path, lives, **keys)["forecast"]
    rate = 2 / (4 + 6 + 5 + 2 + 10)  # Only B's replacement is covered, with its own replacements, for 3 days.
    assert (forecast["running_units"], forecast["failures"]["value"]) == (1, approx(3 * rate, rel=1e-3))


@pytest.mark.parametrize(
    ("shipments", "claims"),
    [
        ("Ship date,Qty / 2025-01-01,100", "Ship date,Failure date / 2025-01-01,2025-03-01"),
        ("Serial,Ship date,Qty / L1,2025-01-01,100", "Serial,Failure date / L1,2025-03-01"),
    ],
    ids=["no serial numbers", "serial numbers of lots"],
)
def test_renewals_that_cannot_be_told_from_first_failures_are_refused(tmp_path, shipments, claims):
    with pytest.raises(InputError, match=r"fleet.yaml:\d+: `repeats: renewal` needs to identify the claims"):
        from_text(tmp_path, shipments, claims, repeats="renewal")


@pytest.mark.slow
def test_renewals_with_many_unnamed_claims_bring_a_doubt(tmp_path):
    claims = "Serial,Ship date,Failure date" + "".join(f" / ,2025-01-01,2025-03-0{day}" for day in range(1, 6))
    found = from_text(tmp_path, "Ship date,Qty / 2025-01-01,100", claims, repeats="renewal")
    assert any("5 of 5 claims have no serial number" in warning["message"] for warning in found["warnings"])


def test_a_group_must_be_in_the_shipments_and_a_claim_that_differs_is_remarked_on(tmp_path):
    shipments = "Serial,Ship date,Maker / 1,2025-01-01,A / 2,2025-01-01,B"
    claims, grouped = "Serial,Failure date,Maker / 1,2025-03-01,B", {"columns": {"group": "Maker"}}
    sources = {"shipments": {"file": "shipments.csv"}, "claims": {"file": "claims.csv", **grouped}}
    with pytest.raises(InputError, match=r"fleet.yaml:\d+: only the claims have a `group`"):
        from_text(tmp_path, shipments, claims, sources)
    sources["shipments"] |= grouped
    (remark,) = from_text(tmp_path, shipments, claims, sources)["fleet"]["claims"]["remarks"]
    assert (remark["kind"], remark["rows"]) == ("other-group", 1)


@pytest.mark.slow
@pytest.mark.parametrize(("header", "survivor"), [("Failure mode", ""), ("Xyz", ""), ("Xyz", "none"), ("Cause", "Z")])
def test_dividing_the_units_by_their_failure_mode_gives_no_verdict(write, tmp_path, header, survivor):
    rows = ["3,F,Seal", "5,F,Seal", "7,F,Wear", *[f"20,S,{survivor}"] * 9]
    lives = write("lives.csv", "\n".join([f"Months,Status,{header}", *rows]))
    with pytest.raises(InputError, match=r"job.yaml:1: .* describes only the failures"):
        analysed(tmp_path, lives, for_each=header)
    with pytest.raises(InputError, match=r"job.yaml:1: .* are kinds of failure"):
        analysed(tmp_path, lives, columns={"group": header})
    picked = analysed(tmp_path, lives, where={header: "Seal"}, requirements={"reliability": 0.8, "at": 12})
    assert (picked["requirements"][0]["verdict"], "returns-only" in codes(picked)) == ("not-shown", True)


def test_parts_that_all_failed_beside_one_that_did_not_are_still_parts(write, tmp_path):
    write("lives.csv", "Months,Status,Part\n3,F,A\n5,F,A\n20,S,B")
    job = write("job.yaml", "for_each: Part\ndatasets: [{file: lives.csv}]")
    assert len(reportgen.build(job, tmp_path, ["json"])) == 3


BY_MODE = "Hours,Status,Mode,Qty\n100,F,Seal,3\n200,F,Wear,1\n300,F,Wear,1\n1000,S,,40"
NINE_IN_TEN = {"reliability": 0.9, "at": 1000, "confidence": 0.8}


@pytest.mark.slow
@pytest.mark.parametrize(("where", "lost"), [({"Status": "S"}, 5), ({"Mode": ""}, 5), ({"Mode": ["", "Wear"]}, 3)])
def test_picking_rows_by_their_failure_is_a_doubt_that_a_dossier_keeps(write, tmp_path, where, lost):
    keys = {"where": where, "requirements": NINE_IN_TEN, "template": "dossier"}
    found = analysed(tmp_path, write("lives.csv", BY_MODE), **keys)
    assert found["requirements"][0]["doubts"] == ["unmatched-rows"]
    assert f"The selection leaves out {lost} failures" in page_of(tmp_path / "job.yaml")
    if lost == 3:
        assert verify(reportgen.build(tmp_path / "job.yaml", tmp_path, ["pdf"])[0]).status == 0
    confirmed = analysed(tmp_path, tmp_path / "lives.csv", as_read=["unmatched-rows"], **keys)
    assert confirmed["requirements"][0]["verdict"] == "met"


def test_a_suspended_mode_is_suspended_beside_a_status_column_and_is_counted(write, tmp_path):
    found = analysed(tmp_path, write("lives.csv", BY_MODE), suspended=["seal"], template="brief")
    assert (found["failures"], found["suspensions"]) == (2, 43)
    assert "Not counted. 3 failures with the mode 'Seal', treated as suspended (right-censored)." in page_of(
        tmp_path / "job.yaml"
    )


def test_a_failed_mode_may_not_contradict_the_status(write, tmp_path):
    file = write("lives.csv", f"{BY_MODE}\n500,Removed,Seal,1")
    with pytest.raises(InputError, match=r"lives\.csv:6: .* is listed under `failed`"):
        analysed(tmp_path, file, suspended=["Removed"], failed=["Seal"])


@pytest.mark.slow
def test_page_one_counts_the_later_failures_that_are_left_out(write, tmp_path):
    file = write("lives.csv", "Serial,Hours,Status,Mode\nA,10,F,Seal\nA,25,F,Wear\nA,40,F,Seal\nB,30,F,Wear\nC,50,S,")
    assert analysed(tmp_path, file, repeats="first", template="brief")["failures"] == 2
    assert "Not counted. 2 later failures" in page_of(tmp_path / "job.yaml")
    with pytest.raises(InputError, match="would not end the life of the part"):
        analysed(tmp_path, file, repeats="renewal", suspended=["Seal"])


def test_a_fleets_page_counts_the_claims_that_are_not_picked(tmp_path):
    shipments = "Serial,Ship date / 1,2025-01-01 / 2,2025-01-01 / 3,2025-01-01"
    claims = "Serial,Failure date,Cause / 1,2025-03-01,Leak / 2,2025-04-01,Noise"
    sources = {"shipments": {"file": "shipments.csv"}, "claims": {"file": "claims.csv", "where": {"Cause": "Leak"}}}
    from_text(tmp_path, shipments, claims, sources)
    page = page_of(tmp_path / "fleet.yaml")
    assert ("leaves out 1 claim not selected for this report." in page, "All the records are used" in page) == (
        True,
        False,
    )
