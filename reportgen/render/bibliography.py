"""The works that a report can cite. Its bibliography lists exactly those that its text has cited."""

from markupsafe import Markup

_WORKS = {
    "kalbfleisch": (
        "Kalbfleisch, Lawless and Robinson (1991)",
        "Kalbfleisch, J. D., Lawless, J. F., and Robinson, J. A. Methods for the analysis and prediction of warranty "
        "claims. <i>Technometrics</i> 33 (1991).",
    ),
    "lawless-hu-cao": (
        "Lawless, Hu and Cao (1995)",
        "Lawless, J. F., Hu, J., and Cao, J. Methods for the estimation of failure distributions and rates from "
        "automobile warranty data. <i>Lifetime Data Analysis</i> 1 (1995).",
    ),
    "lawless": (
        "Lawless (1982)",
        "Lawless, J. F. <i>Statistical Models and Methods for Lifetime Data</i>. Wiley, 1982.",
    ),
    "lawless-nadeau": (
        "Lawless and Nadeau (1995)",
        "Lawless, J. F., and Nadeau, C. Some simple robust methods for the analysis of recurrent events. "
        "<i>Technometrics</i> 37 (1995).",
    ),
    "luko-neubauer": (
        "Luko and Neubauer",
        "Luko, S. N., and Neubauer, D. V. The Weibull model: building on reliability. Data Points column, ASTM "
        "<i>Standardization News</i>.",
    ),
    "meeker-escobar": (
        "Meeker and Escobar (1998)",
        "Meeker, W. Q., and Escobar, L. A. <i>Statistical Methods for Reliability Data</i>. Wiley, 1998.",
    ),
    "nelson-1982": ("Nelson (1982)", "Nelson, W. <i>Applied Life Data Analysis</i>. Wiley, 1982."),
    "nelson-1990": ("Nelson (1990)", "Nelson, W. <i>Accelerated Testing</i>. Wiley, 1990."),
    "nelson-2003": (
        "Nelson (2003)",
        "Nelson, W. <i>Recurrent Events Data Analysis for Product Repairs, Disease Recurrences, and Other "
        "Applications</i>. SIAM, 2003.",
    ),
    "romeu": (
        "Romeu",
        "Romeu, J. L. Empirical assessment of Weibull distribution. Reliability Analysis Center, START sheet, "
        "volume 10, number 3.",
    ),
}
"""Each work has the name by which the text cites it, and its entry as HTML. They are in the bibliography's order."""


class Bibliography:
    """The works that one report has cited so far."""

    def __init__(self) -> None:
        self._keys: set[str] = set()

    def cite(self, key: str) -> str:
        """Return the name by which the text cites a work, and add the work to the bibliography."""
        self._keys.add(key)
        return _WORKS[key][0]

    def cited(self) -> list[Markup]:
        """Return the entry of each work that has been cited."""
        return [Markup(entry) for key, (_, entry) in _WORKS.items() if key in self._keys]
