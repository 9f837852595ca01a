"""Writing the results of a degradation test."""

from reportgen.analysis.tree import Analysis
from reportgen.job.degradation import Degradation as Settings
from reportgen.results.declared.degradation import Degradation, DegradedUnit, FittedPath
from reportgen.stats.base import finite
from reportgen.stats.degradation.checks import fits_about_as_well
from reportgen.stats.degradation.paths import PathFit
from reportgen.studies.degradation.checks import PathChecks, as_tested


def degradation_results(analysis: Analysis, settings: Settings, missing: int | None) -> Degradation:
    """Return the `degradation` entry of the JSON results. `missing` counts the readings that the table lacks."""
    fit = as_tested(analysis.evidence).fit
    readings = fit.readings
    return Degradation(
        measurement=settings.measurement,
        path=fit.path.name,
        limit=readings.limit,
        relative=settings.relative,
        direction="rising" if readings.direction > 0 else "falling",
        duration=float(readings.observed_until.max()),
        readings=readings.time.size,
        missing_readings=missing,
        paths=fitted_paths(analysis),
        units=degraded_units(fit),
    )


def fitted_paths(analysis: Analysis) -> list[FittedPath]:
    """Return the path in use, and then the others with the best first. Groups that differ have no pooled B10 life."""
    evidence = analysis.evidence
    checks = PathChecks.of(evidence)
    tested = checks.tested
    return [
        FittedPath(
            path=fit.path.name,
            residual_sd=finite(fit.residual_sd),
            p_value=tested.p_values.get(fit.path),
            fits_as_well=fits_about_as_well(fit, tested.fit),
            b10=checks.b10(None if evidence.by_group else evidence.trusted_model, fit),
        )
        for fit in (tested.fit, *tested.other_fits)
    ]


def degraded_units(fit: PathFit) -> list[DegradedUnit]:
    """Return each unit with the life that this path gives it."""
    readings = fit.readings
    crossed, failed_outright = readings.crossed, readings.failed_outright
    return [
        DegradedUnit(
            serial=serial,
            life=finite(fit.lives.end[unit]),
            crossed=bool(crossed[unit]),
            failed_outright=bool(failed_outright[unit]),
            from_its_path=not fit.seen_instead[unit],
            observed_until=float(readings.observed_until[unit]),
        )
        for unit, serial in enumerate(readings.serials)
    ]
