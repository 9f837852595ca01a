"""The findings of page one, in plain sentences."""

from collections.abc import Iterator

from reportgen.analysis import departure, rivals
from reportgen.analysis.cautions import FEW_FAILURES
from reportgen.analysis.decision_words import decision_findings, tally
from reportgen.analysis.results import AtTime, Finding, Population
from reportgen.analysis.words import BOUNDS, METHODS, MODELS, between, reliability
from reportgen.formatting import as_given, counted, listed, number, p_equals, percent, probability

MOST_IN_SENTENCES = 3
"""With more mission or warranty times than this, page one has a table of them."""

_CLOSE_TO_CONSTANT = (0.8, 1.25)
_REGIMES = {"wear-out": "wear-out", "early-failures": "early failures", "random": "random failures"}


def headline(found: Population) -> str:
    lives = found.words.lives
    if found.by_group:
        return "The groups differ, so each has its own figures, and they are not pooled."
    if found.one_sided:
        if found.failures:
            return "These data do not fix a Weibull distribution, and give only bounds."
        return "No unit has failed, so nothing can be fitted. The data give only lower bounds."
    if found.model == "modes" and found.poor_fit:
        rejected = listed([mode.name for mode in found.modes if mode.rejected])
        return f"The failure modes differ in shape, and a Weibull does not fit the failures by {rejected}."
    if found.model == "modes":
        return "The failure modes differ in shape, so each has a Weibull of its own, and reliability is their product."
    if found.model != "weibull":
        return f"The figures follow the {MODELS[found.model or '']}, which the job chose."
    shows = _REGIMES.get(found.distribution.regime) if found.words.ageing and found.distribution else None
    if found.assessment is None:
        return f"The given Weibull model describes {shows}." if shows else "These figures follow from a given model."
    better = rivals.a_model(found.better[0]) if found.better else None
    if found.rejected:
        return f"A Weibull distribution does not fit these {lives}." + (
            f" {better[0].upper()}{better[1:]} does better." if better else ""
        )
    if found.assumed and found.fit:
        return f"The figures rest on an assumed Weibull shape of {as_given(found.fit.shape.value)}."
    if better:
        return f"The Weibull is in doubt: {better} fits these {lives} clearly better."
    if found.assessment.verdict == "inconclusive":
        return "A Weibull is fitted, but the data are too few to test it."
    if (found.failures or 0) < FEW_FAILURES:
        return "The few failures give no evidence against a Weibull" + (f", and they show {shows}." if shows else ".")
    return f"A Weibull distribution is a fair model for these {lives}" + (f", and it shows {shows}." if shows else ".")


def findings(found: Population, confidence: float) -> list[Finding]:
    every = [*_findings(found, confidence), *decision_findings(found, confidence)]
    return [Finding(topic, text) for topic, text in every if text]


def _findings(found: Population, confidence: float) -> Iterator[tuple[str, str]]:
    yield "Data", _data(found)
    if found.group_comparison:
        yield "Groups", found.group_comparison.text
    if found.by_group:
        return
    if found.one_sided:
        yield from _bounds_only(found, confidence)
        return
    if found.assessment:
        yield "Model", departure.verdict(found)
    yield "Failure modes", _modes(found)
    if found.model != "modes" and (found.rejected or found.better):
        yield "Likely cause", departure.cause(found)
        yield "Other models", rivals.better_in_words(found)
    poor = " (poor fit)" if found.poor_fit else ""
    yield ("Estimates" if found.assessment else "Model") + poor, _estimates(found, confidence)
    yield "Failure rate", _meaning(found)
    yield "B-life" + poor, _b_life(found)
    if len(found.missions) <= MOST_IN_SENTENCES:
        yield (
            "Mission" + poor,
            " ".join(_mission(found, at) + "." for at in found.missions) + _by_the_better_model(found),
        )
    if len(found.warranties) <= MOST_IN_SENTENCES:
        yield "Warranty" + poor, " ".join(_warranty(found, at) for at in found.warranties)


def _data(found: Population) -> str:
    words, summary, listing = found.words, found.summary, found.listing
    if found.units is None or found.failures is None or listing is None:
        return ""
    units, reach = counted(found.units, "unit"), f"The data reach {words.seen(found.oldest)}."
    kinds = " Failures are known only to an interval." if listing.has_intervals and not listing.has_exact else ""
    kinds += " Some failures are known only to an interval." if listing.has_intervals and listing.has_exact else ""
    kinds += " Some units came under watch only when already in service." if listing.has_entry else ""
    if summary and not found.suspensions:
        if summary.min == summary.max:
            return f"{units}, {'which' if found.units == 1 else 'all of which'} failed at {words.at(summary.max)}."
        span = f"from {number(summary.min, 6, trim=True)} to {words.seen(summary.max)}"
        return f"{units}, {'both' if found.units == 2 else 'all'} failed, with {words.lives} {span}.{kinds}"
    if not (found.failures and found.suspensions):
        return f"{units}, {'all failed' if found.failures else 'with no failure'}.{kinds} {reach}"
    suspended = f"{found.suspensions:,} {'was' if found.suspensions == 1 else 'were'} suspended"
    return f"{units}: {found.failures:,} failed and {suspended} (not failed when last seen).{kinds} {reach}"


def _modes(found: Population) -> str:
    if not found.modes:
        return ""
    described = []
    for mode in found.modes:
        shape = f", shape {number(mode.fit.shape.value, 3)}" if mode.fit else ""
        regime = _REGIMES.get(mode.distribution.regime) if mode.distribution and found.words.ageing else None
        regime = "its Weibull is rejected" if mode.rejected else regime
        described.append(
            f"{mode.name} ({counted(mode.failures or 0, 'failure')}{shape}{f': {regime}' if regime else ''})"
        )
    text, test = f"The modes are {listed(described)}.", found.mode_shape_test
    if test is None:
        return text + " They have too few failures for their shapes to be compared."
    if not test.significant:
        return text + f" They could share a shape ({p_equals(test.p_value)}), so one distribution serves for all."
    return text + f" Their shapes differ ({p_equals(test.p_value)})."


def _estimates(found: Population, confidence: float) -> str:
    fit, words, level = found.fit, found.words, percent(confidence, 4)
    if found.model == "modes":
        return (
            f"A unit must outlast every mode. Brackets hold two-sided {level} likelihood-ratio bounds on that product."
        )
    if found.model != "weibull" and (model := found.model_named(found.model)):
        parts = [
            f"{name.replace('_', ' ')} {words.parameter(name, parameter.value)}"
            for name, parameter in model.parameters.items()
        ]
        bounds = (
            "chi-square"
            if model.name == "exponential" and found.listing and not found.listing.has_intervals
            else "likelihood-ratio"
        )
        return f"The {MODELS[model.name]} has {listed(parts)}. Brackets hold two-sided {level} {bounds} bounds."
    assert fit is not None
    if fit.bounds is None:
        return f"The given shape β is {as_given(fit.shape.value)} and the scale α is {words.given(fit.scale.value)}."
    shape = (
        f"is assumed to be {as_given(fit.shape.value)},"
        if found.assumed
        else f"is {words.estimate(fit.shape, unit=False)}"
    )
    bounds = BOUNDS[fit.bounds].removeprefix("exact " if found.rejected or found.better else "")
    return (
        f"The shape β {shape} and the scale α is {words.estimate(fit.scale)}, by {METHODS[fit.method]}. "
        f"Brackets hold two-sided {level} {bounds}."
    )


def _meaning(found: Population) -> str:
    if not (found.words.ageing and found.model == "weibull" and found.fit and found.distribution) or found.assumed:
        return ""
    if found.rejected:
        return "With so poor a fit, the shape is no safe guide to how the failure rate changes with age."
    shape = found.fit.shape
    subject = "The shape is" if shape.lower is None else "Both bounds on the shape are"
    follows = "by the Weibull the failure rate" if found.better else "the failure rate"
    match found.distribution.regime:
        case "wear-out":
            return f"{subject} above 1, so {follows} rises with age: wear-out."
        case "early-failures":
            return f"{subject} below 1, so {follows} falls with age: early failures."
        case "random":
            return "The shape is 1, so the failure rate is constant: random failures."
    if _CLOSE_TO_CONSTANT[0] < (shape.lower or 0) and shape.upper and shape.upper < _CLOSE_TO_CONSTANT[1]:
        return "The shape’s bounds cover 1, so the data cannot tell the rate from a constant one. Any trend is slight."
    return "The shape’s bounds cover 1, so the data cannot tell early failures, random failures and wear-out apart."


def _b_life(found: Population) -> str:
    if not found.b_lives:
        return ""
    chosen = min(found.b_lives, key=lambda b: abs(b.percent - 10))
    share = as_given(chosen.percent)
    if chosen.life.value is None:
        return f"By this model, the share failed never reaches {share}%."
    if chosen.life.value == 0:
        return f"B{share} is zero, because {share}% of units or more are dead on arrival."
    beyond = ", which lies beyond the data" if chosen.extrapolated else ""
    points, inspected = found.plots.points, found.listing and not found.listing.has_exact
    if inspected and points and chosen.life.value < points.time[0] and points.failed[0] > 2 * chosen.percent / 100:
        beyond = ", which lies before the first inspection and so rests on the model"
    return f"{share}% of units fail by B{share}\u00a0=\u00a0{found.words.estimate(chosen.life)}{beyond}."


def _mission(found: Population, at: AtTime) -> str:
    beyond = ", by extrapolation" if at.extrapolated else ""
    return f"Reliability at {found.words.at(at.time)} is {reliability(at.reliability)}{beyond}"


def _by_the_better_model(found: Population) -> str:
    model = found.model_named(found.better[0]) if found.better and found.model == "weibull" else None
    if model is None or not model.missions:
        return ""
    return f" The {MODELS[model.name]} gives {listed([probability(at['reliability']) for at in model.missions])}."


def _warranty(found: Population, at: AtTime) -> str:
    failed = at.unreliability
    if max(failed.value or 0, failed.upper or 0) < 1e-6:
        return f"{_mission(found, at)}: fewer than one return in a million units."
    value, lower, upper = (
        number(None if x is None else 1000 * x, 3) for x in (failed.value, failed.lower, failed.upper)
    )
    return f"{_mission(found, at)}: {value} returns per 1,000 units{between(lower, upper)}."


def _bounds_only(found: Population, confidence: float) -> Iterator[tuple[str, str]]:
    words, level = found.words, f"with {percent(confidence, 4)} one-sided confidence"
    if found.fit:
        shape, scale = as_given(found.fit.shape.value), words.amount(found.fit.scale.lower)
        yield "Weibayes", f"If the shape is {shape}, as assumed, then the scale is at least {scale}, {level}."
    elif example := next((row for row in found.if_shapes if row.shape == 2), None):
        yield (
            "The way forward",
            "An assumed shape, from earlier tests of the same failure mode, gives a bound on the scale. If it were 2, "
            f"the scale would be at least {words.amount(example.scale)}, {level}. Set it with assumed_shape.",
        )
    for topic, times in ("Mission", found.missions), ("Warranty", found.warranties):
        if len(times) <= MOST_IN_SENTENCES:
            yield topic, " ".join(_lower_bound(found, at) for at in times)


def _lower_bound(found: Population, at: AtTime) -> str:
    free, when = at.distribution_free, found.words.at(at.time)
    assert free is not None
    counts = f"{free.units - free.failures:,} of {counted(free.units, 'unit')} survived it"
    if found.fit:
        alone = (
            f"at least {probability(free.lower)} with no model ({counts})" if free.lower else "no unit has reached it"
        )
        return f"Reliability at {when} is at least {probability(at.reliability.lower)} under that shape; {alone}."
    if not free.lower:
        return f"No unit is known to have survived to {when}, so without a model nothing can be said of it."
    return f"With no model at all, reliability at {when} is at least {probability(free.lower)}: {counts}."


def conclusion(found: Population, confidence: float) -> str:
    """The closing summary: the verdict, the one figure most likely to be quoted, and what to do next."""
    fit, words, text = found.fit, found.words, found.headline
    if found.requirements:
        text = f"{tally([judgement.verdict for judgement in found.requirements])} {text}"
    if found.by_group:
        return text + " Quote the figures of the group that a decision is about."
    if found.one_sided:
        return text + f" A fit needs failures at different {words.time}s, with some units outlasting the first."
    if found.poor_fit or (found.better and found.model == "weibull"):
        text += (
            " The Weibull’s figures should not carry a decision by themselves. "
            "Look for the cause in the failed parts and their records."
        )
        if found.better and found.model != "modes":
            text += f" If it bears this out, set the job’s model to {found.better[0]}."
        return text
    if fit and found.model == "weibull":
        text += f" The shape is {number(fit.shape.value)} and the scale is {words.amount(fit.scale.value)}."
    if at := max(found.missions or found.warranties, key=lambda at: at.time, default=None):
        text += f" Reliability at {words.at(at.time)} is {probability(at.reliability.value)}"
        if at.reliability.lower is not None:
            level = percent((1 + confidence) / 2, 5)
            text += f", and at least {probability(at.reliability.lower)} with {level} one-sided confidence"
        text += ", if the model holds beyond the data." if at.extrapolated else "."
    if found.warnings and found.assessment:
        text += f" Read this with the warning{'s' if len(found.warnings) > 1 else ''} in the findings."
    return text
