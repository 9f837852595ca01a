"""This table gives each code of doubt its message, what it blocks, and what resolves it.

The order matters among the doubts that block a verdict. The most serious comes first, and a verdict names the first
that applies.
"""

from dataclasses import replace

from reportgen.doubts import about_the_data as data
from reportgen.doubts import about_the_job as job
from reportgen.doubts import about_the_model as model
from reportgen.doubts.rule import Blocks, Rule
from reportgen.readers.reading import READING_DOUBTS

_DISTRIBUTION = ("distribution",)
_RELATION = ("relation",)
_DISTRIBUTION_OR_SHAPE = ("distribution", "assumed_shape")

_TO_ACCEPT = 'If engineering knowledge supports the model, give the reason as `accept_model: "..."`.'
_TO_ACCEPT_THE_RELATION = (
    'If engineering knowledge supports the life-stress model, give the reason as `accept_model: {relation: "..."}`.'
)
_HOW_RECORDED = "Find out how the values were recorded, because the verdict depends on it."
_IN_THE_RIGHT_UNIT = "Convert the requirement to the unit of the data, so that it can be judged."
_EACH_GROUP = "Judge each group separately."

_OF_READING = Rule(
    blocks=Blocks.ALWAYS_MET,
    effect="The requirement cannot be met until the warning about the data file is resolved.",
    next_step="Resolve the warning about the data file, and then repeat the analysis.",
)
_OF_THE_UNIT = Rule(
    blocks=Blocks.ANY_VERDICT,
    effect="The requirement may be in a different unit from the data, so it cannot be judged.",
    next_step=_IN_THE_RIGHT_UNIT,
)
_LEVELS_DISAGREE = Rule(
    blocks=Blocks.THE_CONVERSION,
    answered_by=_RELATION,
    setting=f"To leave a level out, list the others under `where`. {_TO_ACCEPT_THE_RELATION}",
    effect="The requirement cannot be met, because the stress levels do not follow one life-stress model.",
)
_OF_THE_PATH = Rule(
    blocks=Blocks.THE_MODEL,
    answered_by=("path",),
    setting='If engineering knowledge supports the path, give the reason as `accept_model: {path: "..."}`.',
    next_step="Continue the test, or justify the degradation path by the mechanism’s physics or by longer tests.",
)
_NO_ESTIMATE = Rule(model.no_estimate, setting="If earlier tests give the shape, set `assumed_shape`.")

DOUBTS: dict[str, Rule] = dict.fromkeys(READING_DOUBTS, _OF_READING) | {
    # These concern how the file was read. Running units that were left out only make the product look worse.
    "no-suspensions": Rule(),
    **dict.fromkeys(("rows-left-out", "odd-costs", "extreme-costs", "odd-readings"), Rule()),
    **dict.fromkeys(("repeat-claims", "factor-skipped", "maybe-retired"), Rule()),
    "unit-multiplier": _OF_THE_UNIT,
    "other-unit": _OF_THE_UNIT,
    "returns-only": Rule(
        blocks=Blocks.ANY_VERDICT,
        effect="The requirement cannot be judged without the units that did not fail.",
        next_step="Obtain the ages of the units that have not failed, or confirm that every unit failed.",
    ),
    # These concern the job.
    "cut-text": Rule(job.cut_text, on_a_page="", is_about_the_job=True),
    "setting-unused": Rule(job.setting_unused, on_a_page="", is_about_the_job=True),
    "requirement-unused": Rule(
        job.requirement_unused,
        setting="A data set’s own `requirements` replace the job’s. Add it to the list of each data set that must meet "
        "it, and remove it from the top of the job.",
        on_a_page="",  # The headline says it.
        is_about_the_job=True,
    ),
    "requirement-merged": Rule(
        "A requirement is not complete in this job, and takes its other keys from the shared settings. "
        "Check that it reads as meant.",
        on_a_page="A requirement was put together from two sets of settings. Check that it reads as meant.",
        is_about_the_job=True,
    ),
    "unit-differs": Rule(
        job.unit_differs,
        Blocks.ANY_VERDICT,
        setting="Give the data set its own `requirements` and times, in its own unit.",
        effect="The requirement is in a different unit from the data, so it cannot be judged.",
        next_step=_IN_THE_RIGHT_UNIT,
    ),
    "no-forecast": Rule(job.no_forecast),
    "no-spares": Rule(job.no_spares, is_about_one_fit=True),
    "no-replacement-age": Rule(job.no_replacement_age, is_about_one_fit=True),
    # These stop a model from deciding a requirement.
    "model-not-fitted": Rule(model.model_not_fitted, Blocks.THE_MODEL, because="the specified model cannot be fitted"),
    "life-grows-with-stress": Rule(
        blocks=Blocks.THE_CONVERSION,
        because="the fitted life increases with stress",
        effect="The requirement cannot be met, because the fitted life increases with stress.",
        next_step="Check the recorded stress levels, and find out what caused the failures.",
    ),
    "relation-rejected": replace(_LEVELS_DISAGREE, because="the life-stress model is rejected"),
    "shapes-differ": replace(_LEVELS_DISAGREE, because="the stress levels differ in shape"),
    "path-misfit": replace(_OF_THE_PATH, because="the degradation path does not fit the readings"),
    "path-untested": replace(_OF_THE_PATH, because="there are too few readings to test the degradation path"),
    "path-too-far": replace(
        _OF_THE_PATH, because="the degradation paths would have to be extrapolated to more than six times the {longest}"
    ),
    "path-matters": replace(
        _OF_THE_PATH, because="another degradation path that the readings allow would change the verdict"
    ),
    "outright-failures": Rule(
        blocks=Blocks.THE_MODEL,
        answered_by=_DISTRIBUTION,
        setting='If their cause has been removed, give the reason as `accept_model: {distribution: "..."}`.',
        because="some units failed suddenly, and the degradation paths cannot predict more such failures",
    ),
    "rate-not-assumed": Rule(
        "These data only count the failures, so they cannot show how the failure rate changes with age. "
        "A constant rate would meet the requirement.",
        Blocks.THE_MODEL,
        _DISTRIBUTION_OR_SHAPE,
        "If the failure rate is known to be constant, set `assumed_shape: 1`. Otherwise give the known Weibull shape.",
        because="the data cannot show that the failure rate is constant",
    ),
    "no-mean-life": Rule(
        "The model has no finite mean, so it cannot judge a requirement on the mean.",
        Blocks.THE_MODEL,
        because="the {model} has no finite mean",
    ),
    "model-not-accepted": Rule(
        model.model_not_accepted,
        Blocks.THE_MODEL,
        _DISTRIBUTION,
        _TO_ACCEPT,
        because="no engineering justification was given for the {model}",
    ),
    "poor-fit": Rule(
        "The model does not fit the data, and the confidence intervals do not allow for that error.",
        Blocks.THE_MODEL,
        _DISTRIBUTION,
        "With `model: best`, the results follow a clearly better model where there is one.",
        because="the {model} does not pass its goodness-of-fit test",
    ),
    "model-untested": Rule(
        "The model would meet a requirement, but there are too few failures to test its goodness of fit.",
        Blocks.THE_MODEL,
        _DISTRIBUTION_OR_SHAPE,
        _TO_ACCEPT,
        because="there are too few failures to test the fit of the {model}",
    ),
    "none-from-new": Rule(
        data.none_from_new, Blocks.THE_MODEL, _DISTRIBUTION_OR_SHAPE, because="no unit was observed from new"
    ),
    "few-watched-young": Rule(
        model.few_watched_young,
        Blocks.THE_MODEL,
        _DISTRIBUTION_OR_SHAPE,
        _TO_ACCEPT,
        because="too few units were at risk at early ages",
    ),
    "requirement-beyond-data": Rule(
        model.requirement_beyond_data,
        Blocks.THE_MODEL,
        _DISTRIBUTION_OR_SHAPE,
        _TO_ACCEPT,
        because="the {model} would have to be extrapolated to more than twice the {longest}",
    ),
    "before-first-inspection": Rule(
        model.before_first_inspection,
        Blocks.THE_MODEL,
        _DISTRIBUTION_OR_SHAPE,
        _TO_ACCEPT,
        because="the {model} would have to be extrapolated far below the first failures found",
    ),
    "modes-differ": Rule(
        "The failure modes differ in shape, but the results treat all failures as a single mode.",
        Blocks.THE_MODEL,
        _DISTRIBUTION,
        because="the failure modes differ in shape, and cannot be fitted together",
    ),
    "modes-pooled": Rule(
        "Several failure modes are fitted as a single mode, although stress may accelerate each differently.",
        Blocks.THE_MODEL,
        _RELATION,
        f"For one mode alone, list the others under `suspended`. {_TO_ACCEPT_THE_RELATION}",
        because="several failure modes are fitted as a single mode",
    ),
    "better-model": Rule(
        model.better_model,
        Blocks.THE_MODEL,
        _DISTRIBUTION,
        because="another model fits better than the Weibull and does not give the same verdict",
    ),
    "assumed-shape": Rule(
        model.assumed_shape,
        Blocks.THE_MODEL,
        _DISTRIBUTION,
        because="the data contradict the assumed shape, and do not meet the requirement with a fitted shape",
    ),
    "observed-falls-short": Rule(
        "The model would meet a requirement that the nonparametric estimate clearly misses.",
        Blocks.THE_MODEL,
        because="the observed failures contradict the {model}",
    ),
    "power-law-misfit": Rule(
        blocks=Blocks.THE_MODEL,
        answered_by=_DISTRIBUTION,
        because="the power-law NHPP does not fit the repairs",
        effect="The requirement cannot be met, because the power-law NHPP does not fit the repairs.",
        next_step="Find out what changed during the records, and judge the period since that change by itself.",
    ),
    "few-repairs": Rule(
        blocks=Blocks.THE_MODEL,
        answered_by=_DISTRIBUTION,
        because="the repairs are too few to rule out a rising repair rate",
        setting='If engineering knowledge supports a constant rate, give the reason as `accept_model: "..."`.',
        effect="The requirement cannot be met, because the repairs are too few to rule out a rising repair rate.",
        next_step="Continue to record running time and failures, or justify a constant repair rate.",
    ),
    # These stop any bound, even the nonparametric one, from demonstrating a requirement.
    "given-model": Rule(
        "The model is given without data, so it has no confidence bounds and cannot be tested.", Blocks.MET
    ),
    "usage-unknown": Rule(
        "The claims are too few, or too irregular, to allow for the warranty’s limit on usage. The results describe "
        "only the failures that the warranty covers, so they overestimate reliability.",
        Blocks.MET,
        setting="If the fleet’s usage is known, give `median_per_year` and `sigma` under `usage`.",
        effect="The requirement cannot be met, because failures beyond the limit on usage are not allowed for.",
        next_step="Repeat the analysis when there are more claims.",
    ),
    "too-many-groups": Rule(
        data.too_many_groups,
        Blocks.MET,
        setting="Pick some with `where`.",
        effect="The requirement cannot be met, because the groups are pooled without a test.",
        next_step=_EACH_GROUP,
    ),
    "group-falls-short": Rule(
        data.group_falls_short,
        Blocks.MET,
        setting="Give each group a data set of its own, with `where`.",
        effect="The requirement cannot be met, because the data of one group fall short of it.",
        next_step=_EACH_GROUP,
    ),
    "rate-rises": Rule(
        model.rate_rises,
        Blocks.MET,
        because="the failure rate rises with age",
        setting="Require a `reliability` at the service life instead of a rate.",
        effect="The requirement cannot be met, because the failure rate rises with age.",
        next_step="Judge the reliability at the required service life, because one rate cannot describe wear-out.",
    ),
    "row-order-trend": Rule(
        data.row_order_trend,
        Blocks.MET,
        effect="The requirement cannot be met, because the data drift and one half of them falls short.",
        next_step="Find out what changed over the course of the records, and judge each period separately.",
    ),
    "failures-after-warranty": Rule(
        data.failures_after_warranty,
        Blocks.MET,
        setting="If every later failure is on record, replace `warranty` with `warranty_times`. If it is right to "
        "leave them out, set `as_read: [failures-after-warranty]`.",
        effect="The requirement cannot be met while the failures after the warranty are left out.",
        next_step="Find out whether failures after the warranty are fully recorded. If so, include them.",
    ),
    "stop-unknown": Rule(
        "The last failure is recorded at the same time as all the suspensions, so the test may have been either "
        "failure-terminated or time-terminated. The confidence bounds allow for a time-terminated test.",
        Blocks.MET,
        setting="Say how the test ended, with `stopped: at-failure` or `stopped: at-time`.",
        next_step="Find out whether the test was stopped at its last failure, because the verdict depends on it.",
    ),
    "found-at-readout": Rule(
        data.found_at_readout,
        Blocks.MET,
        setting="Give such failures as intervals, under `start` and `end`. If the last failure stopped the test, set "
        "`stopped: at-failure`.",
        effect="The requirement cannot be met, because a failure at the end of the test may have occurred earlier.",
        next_step=_HOW_RECORDED,
    ),
    "coarse-times": Rule(
        data.coarse_times,
        Blocks.MET_UNDER_ONE_READING,
        setting="Say how they were rounded with `rounding`.",
        next_step=_HOW_RECORDED,
        on_a_page=data.coarse_times_in_brief,
    ),
    "rounded-suspensions": Rule(
        data.rounded_suspensions,
        Blocks.MET_UNDER_ONE_READING,
        setting="Under `rounding`, set `suspensions` to exact or rounded.",
        next_step=_HOW_RECORDED,
    ),
    "heavy-ties": Rule(
        data.heavy_ties,
        Blocks.MET_UNDER_ONE_READING,
        setting="If so, give them as intervals, under `start` and `end`.",
        next_step=_HOW_RECORDED,
    ),
    # These concern the data, and block no verdict.
    "few-failures": Rule(data.few_failures),
    "large-sample": Rule(data.large_sample),
    "dead-on-arrival": Rule(data.dead_on_arrival),
    "groups-differ": Rule(
        "A fit to all units together would describe none of the groups. Use the results of each group."
    ),
    "groups-untested": Rule(
        "The data are too few to compare the groups, so they are pooled. One group may be worse than the rest."
    ),
    "group-left-out": Rule(data.group_left_out, on_a_page=data.group_left_out_on_a_page),
    "modes-approximate": Rule(
        "The failures are interval-censored, so the results for each failure mode are approximate. "
        "This does not affect the results for whole units."
    ),
    # These concern the fit, and block no verdict.
    "no-failures": _NO_ESTIMATE,
    "no-finite-estimate": _NO_ESTIMATE,
    "extrapolation": Rule(model.extrapolation),
    "rate-falls": Rule(model.rate_falls),
    "lower-tail": Rule(model.lower_tail),
    "observed-disagrees": Rule(model.observed_disagrees),
    "steep-shape": Rule(model.steep_shape, is_about_one_fit=True),
    "scale-beyond-data": Rule(model.scale_beyond_data, is_about_one_fit=True),
    "forecast-extrapolation": Rule(model.forecast_extrapolation, is_about_one_fit=True),
    "negative-lives": Rule(model.negative_lives, is_about_one_fit=True),
    "several-maxima": Rule(
        "Other Weibull mixtures fit nearly as well, so the parameters are uncertain.", is_about_one_fit=True
    ),
    "likelihood-bounds": Rule(
        "The estimates come from rank regression, but the confidence intervals, verdicts and forecasts come from the "
        "likelihood. An estimate can therefore lie outside its confidence interval.",
        is_about_one_fit=True,
    ),
    "method-not-possible": Rule(
        "The estimates are by maximum likelihood. Rank regression needs two or more distinct, exact times to failure, "
        "with no left truncation and no fitted life-stress model.",
        is_about_one_fit=True,
    ),
    # Each of these belongs to one kind of study, which writes its message. They block no verdict.
    "bad-month": Rule(),
    "bad-factor": Rule(),
    "rate-changed": Rule(),
    "driver-unknown": Rule(
        setting="If you know which it is, set `driven_by` under `usage` to age or usage. "
        "A known `median_per_year` may also settle it."
    ),
    "lots-differ": Rule(),
    "levels-in-doubt": Rule(),
    "relation-untested": Rule(),
    "no-power-law": Rule(because="the power-law NHPP cannot be fitted"),
    "watch-ends-at-repair": Rule(setting="Give each system an end row, or set `as_of` if the log has dates."),
    "ages-unwatched": Rule(),
    "long-forecast": Rule(),
}


def codes_that_block(*blocks: Blocks) -> list[str]:
    """Return the codes of the doubts (coded warnings) that have any of these effects on a verdict.

    An effect is, for example, that the model may not decide. The most serious doubt comes first.
    """
    return [code for code, rule in DOUBTS.items() if rule.blocks in blocks]
