"""Weibull reliability reports from life data. The names in `__all__` are public; every submodule is private."""

from importlib import import_module
from typing import TYPE_CHECKING

from reportgen.version import __version__

if TYPE_CHECKING:
    from reportgen.api.functions import analyse, assess, build, fit, read_data
    from reportgen.api.results import Results
    from reportgen.errors import FitError, InputError
    from reportgen.stats.data.lifedata import LifeData

__all__ = [
    "FitError",
    "InputError",
    "LifeData",
    "Results",
    "__version__",
    "analyse",
    "assess",
    "build",
    "fit",
    "read_data",
]

_HOMES = {
    "FitError": "errors",
    "InputError": "errors",
    "LifeData": "stats.data.lifedata",
    "Results": "api.results",
    "analyse": "api.functions",
    "assess": "api.functions",
    "build": "api.functions",
    "fit": "api.functions",
    "read_data": "api.functions",
}


def __getattr__(name: str) -> object:
    """Load a public name when it is first used, so that the command line starts without numpy."""
    if name not in _HOMES:
        raise AttributeError(f"module 'reportgen' has no attribute {name!r}")
    return getattr(import_module(f"reportgen.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
