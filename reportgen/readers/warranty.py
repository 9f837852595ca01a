"""`warranty`: no failure is recorded past that age. Without it, failures that stop dead bring a doubt."""

from reportgen.readers.reading import Reading
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.warranty import dead_stop, until
from reportgen.text import counted


def within_warranty(lives: LifeData, warranty: float, reading: Reading) -> LifeData:
    within = until(lives, warranty)
    reading.notes.append(f"No failure is recorded past the warranty, so older units are suspended at {warranty:g}.")
    if late := lives.failures - within.failures:
        ages = sorted(set(lives.end[lives.failed & ~within.failed].tolist()))
        listing = ", ".join(f"{age:.4g}" for age in ages[:8]) + " and later" * (len(ages) > 8)
        reading.notes.append(
            f"So {'is' if late == 1 else 'are'} {counted(late, 'unit')} that failed later (at {listing})."
        )
    return within


def doubt_a_dead_stop(lives: LifeData, reading: Reading) -> None:
    if edge := dead_stop(lives):
        age = f"{edge.age:.3g}" if edge.age < 100 else f"{edge.age:.0f}"
        cause = (
            f"Failures stop dead at {' '.join(filter(None, [age, reading.unit]))}: older units have "
            f"{edge.failures or 'none'}, where about {edge.expected:,.0f} were due. If that is the warranty’s end, "
            "later failures go unrecorded, and old units look far better than they are."
        )
        reading.doubt("warranty-edge", cause, f"warranty: {age}", "as_read: [warranty-edge]")
