"""The steps of the life analysis that differ for a fleet."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.analyse import LifeAnalysis
from reportgen.analysis.answers import Answers
from reportgen.analysis.description import Description, describe
from reportgen.analysis.evidence import Evidence
from reportgen.analysis.judgement import Judgement
from reportgen.analysis.questions import Questions
from reportgen.analysis.specifics import Specifics
from reportgen.analysis.tree import Analysis
from reportgen.stats.base import Array
from reportgen.stats.codes import Doubt, NoFit
from reportgen.stats.data.claims import Claims
from reportgen.stats.data.sample import Sample
from reportgen.stats.models.life_model import LifeModel
from reportgen.stats.planning.forecast import Fleet, observed_forecast
from reportgen.stats.warranty.costs import Costs
from reportgen.stats.warranty.model import ClaimsModel, fit_claims
from reportgen.stats.warranty.prediction import ClaimsForecast
from reportgen.stats.warranty.strata import split_by_rate
from reportgen.studies.fleet.alarms import doubts_of_the_alarms
from reportgen.studies.fleet.drivers import Drivers
from reportgen.studies.fleet.reserve import groups_left_out, reserve_of

_SCOPES = {
    "repair": "The forecast includes repeat claims",
    "renewal": "The forecast includes the failures of replacements",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class FleetSpecifics(Specifics):
    """A fleet's claims, with what drives them, and with the model of claims if the forecast needs one.

    `drivers` is None for a group, because months and factors are compared only for a whole data set.
    """

    claims: Claims
    drivers: Drivers | None
    model: ClaimsModel | None

    @property
    def counts_repeats(self) -> bool:
        """Return whether a forecast counts a unit's later claims too."""
        return self.model is not None and self.claims.repeats in _SCOPES


def specifics_of(analysis: Analysis) -> FleetSpecifics:
    """Return what is specific to the analysis of a fleet, or of one of its groups."""
    return analysis.evidence.specifics_as(FleetSpecifics)


@dataclass(frozen=True)
class FleetAnalysis(LifeAnalysis):
    """The steps of the life analysis for a fleet, whose life data come from joining shipments to warranty claims.

    `drivers` is the scan of the whole fleet. Without `may_model_claims`, every forecast is that of the life
    distribution, as in earlier releases.
    """

    drivers: Drivers
    may_model_claims: bool = True

    def analyse(self, sample: Sample, questions: Questions, input_doubts: Sequence[Doubt] = ()) -> Analysis:
        """Return the life analysis, with a doubt if the totals of future claims leave out a group."""
        analysis = super().analyse(sample, questions, input_doubts)
        groups = groups_left_out(analysis)
        if not (groups and (questions.forecast or questions.warranty < math.inf)):
            return analysis
        has_a_total = bool(questions.forecast) or specifics_of(analysis).claims.cost is not None
        doubt = Doubt.of("group-left-out", groups=groups, is_on_the_pages=has_a_total)
        return replace(analysis, doubts=(*analysis.doubts, doubt))

    def describe(self, sample: Sample) -> Description:
        """Return the counts. The rows come from a join, so their order shows no trend."""
        return describe(sample, rows_are_in_order=False)

    def with_specifics(self, evidence: Evidence, questions: Questions) -> Evidence:
        """Return the evidence with the fleet's own results.

        One life distribution cannot forecast repeat claims, or those of units that differ in their rates. A model of
        claims is fitted for those, unless the job assumes a shape.
        """
        claims = evidence.sample.claims if evidence.sample else None
        assert claims is not None
        model, scan = None, self.drivers.scan
        if (
            self.may_model_claims
            and (scan.divides_the_units or claims.repeats in _SCOPES)
            and not questions.assumed_shape
        ):
            with contextlib.suppress(NoFit):
                model = fit_claims(claims, scan)
        life = evidence.trusted_model or (None if evidence.has_only_lower_bounds else evidence.model)
        return replace(evidence, specifics=self.specifics(claims, model, questions, life))

    def specifics(
        self, claims: Claims, model: ClaimsModel | None, questions: Questions, life: LifeModel | None = None
    ) -> FleetSpecifics:
        """Return the fleet's own results. Without a `model` of claims, the `life` distribution forecasts them."""

        def claimed_by(strata: Sequence[int], ages: Array) -> Array:
            if model:
                covered = model.covered(ages, strata)
                return -np.log1p(-covered * (1 - 1e-12)) if claims.repeats == "repair" else covered
            return -np.expm1(-life.working.hazard(ages * claims.day)) if life else np.zeros(ages.size)

        is_repaired = model is not None and claims.repeats == "repair"
        ended = claims.take(claims.count < 0) if is_repaired else claims.ending_a_life
        asked = questions.forecast
        shipped, period = (asked.new_units_per_period, asked.period) if asked else (0, 1)
        units = Fleet.unclaimed(ended, shipped, period, questions.warranty)
        drivers = None if questions.in_group else self.drivers
        counting = ClaimsForecast(model, units) if model else None
        costs = None
        if claims.cost is not None:
            strata = model.likelihood.strata if model else split_by_rate(claims, self.drivers.scan)
            costs = Costs.of(claims, strata, claimed_by, counting)
        return FleetSpecifics(
            has_histogram=False,
            alarms=doubts_of_the_alarms(drivers, model is not None) if drivers else (),
            units_at_risk=units,
            counting=counting,
            costs=costs,
            forecast_scope=_SCOPES.get(claims.repeats, "") if model else "",
            claims=claims,
            drivers=drivers,
            model=model,
        )

    def answer(
        self,
        questions: Questions,
        evidence: Evidence,
        doubts: Sequence[Doubt],
        judgements: tuple[Judgement, ...],
        groups: Mapping[str, Evidence],
    ) -> Answers:
        """Return the answers, with the reserve, and with a nonparametric forecast beside the life distribution's.

        `judgements` are the verdicts already reached, and `doubts` are those already raised. `groups` holds the
        evidence of each pooled group, by name.
        """
        answers = super().answer(questions, evidence, doubts, judgements, groups)
        specifics = evidence.specifics_as(FleetSpecifics)
        answers = replace(answers, reserve=reserve_of(specifics.claims, questions, evidence))
        units, sample = specifics.units_at_risk, evidence.sample
        if units is None or sample is None or specifics.model:
            return answers
        forecast = tuple(
            replace(row, observed=observed_forecast(units, sample.lives, row.horizon, questions.confidence))
            for row in answers.forecast
        )
        return replace(answers, forecast=forecast)
