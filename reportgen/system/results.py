"""Writing the results of a system."""

from reportgen.results.declared import system as declared
from reportgen.results.declared.estimates import ModelEstimate
from reportgen.results.writing import answers
from reportgen.results.writing.estimates import estimate
from reportgen.system.text import SystemNarrator


def system_results(system: SystemNarrator) -> declared.System:
    """Return the `system` entry of the JSON results."""
    analysis = system.analysis
    blocks = analysis.structure.blocks
    return declared.System(
        unit=analysis.structure.unit,
        missions=[
            declared.SystemMission(time, estimate(ModelEstimate, reliability))
            for time, reliability in analysis.missions.items()
        ],
        b10=estimate(ModelEstimate, analysis.b10),
        requirements=[answers.requirement(verdict) for verdict in system.verdicts],
        components=[
            declared.Component(
                name=block.name,
                tested_in=None if block.dataset is None else system.datasets[block.dataset].name,
                quantity=block.quantity,
                needed=block.needed,
                duty=block.duty,
                share=share,
            )
            for block, share in zip(blocks, analysis.longest.shares, strict=True)
        ],
        limited_by=analysis.focus.limiting.block.name,
    )
