"""What accelerated tests share, whether they have times to failure or only count the failures."""

LOWER_MULTIPLES = (1, 0.8, 0.5, 0)
HIGHER_MULTIPLES = (1, 1.25, 2, 4)
"""A break-even value is sought among these multiples of an assumed coefficient, or among `LOWER_MULTIPLES`."""

IMPLAUSIBLE_FACTOR = (
    "the acceleration factor would be implausibly large or small",
    "Check `coefficient`, which is in eV for a temperature",
)
"""These are the cause and the fix for a test that is refused because of its acceleration factor."""
