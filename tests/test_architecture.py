import ast
import functools
import graphlib
import inspect

from reportgen.doubts.rule import Blocks
from reportgen.doubts.table import DOUBTS
from reportgen.stats.codes import Reason
from reportgen.studies.kinds import STUDIES
from reportgen.text.reasons import REASONS
from tests.helpers import ROOT

PACKAGE = ROOT / "reportgen"
LAYERS = [
    {"cli", "api", "__init__", "__main__"},
    {"batch"},
    {"pipeline"},
    {"dossier", "render", "prepare", "compat.dossiers", "compat.extracts"},
    {"report", "tables"},
    {"system"},
    {"studies"},
    {"results", "figures", "parts"},
    {"wording"},
    {"analysis"},
    {"doubts"},
    {"readers", "authored"},
    {"job"},
    {"compat", "inputs", "outputs", "installation"},
    {"errors", "progress", "text", "version"},
    {"stats"},
]
STATS_LAYERS = [
    "warranty",
    "repairs",
    "degradation",
    "acceleration",
    "assessment",
    "comparison",
    "equal_reliability",
    "models",
    "planning",
]
STATS_LAYERS += [
    "bounds",
    "stress",
    "simulation",
    "curve",
    "likelihood",
    "data",
    "numerics",
    "plotting",
    "codes",
    "base",
]
KINDS = {kind.__module__.split(".")[2] for kind in STUDIES}


@functools.cache
def nodes_in(path):
    return list(ast.walk(ast.parse(path.read_text("utf-8"))))


def nodes(*folders):
    """Every node of the source in these folders, with its file's place in the package."""
    for path in (path for folder in folders or ["."] for path in sorted((PACKAGE / folder).rglob("*.py"))):
        place = path.relative_to(PACKAGE).with_suffix("").parts
        yield from ((place, node) for node in nodes_in(path))


def imports(*folders):
    """Every import, inside functions and for type hints too."""
    for place, node in nodes(*folders):
        if isinstance(node, ast.ImportFrom):
            yield from ((place, [*node.module.split("."), alias.name]) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from ((place, alias.name.split(".")) for alias in node.names)


def own_imports(*folders):
    return ((place, name[1:]) for place, name in imports(*folders) if name[0] == "reportgen")


def module_of(name):
    """The place of the file that an imported name is, or is in."""
    places = (place for size in range(len(name), -1, -1) for place in ((*name[:size],), (*name[:size], "__init__")))
    return next(place for place in places if place and PACKAGE.joinpath(*place).with_suffix(".py").is_file())


def test_imports_run_one_way():
    depths = {name: index for index, layer in enumerate(LAYERS) for name in layer}

    def depth(place):
        return depths.get(".".join(place[:2]), depths[place[0]])

    assert [(place, name) for place, name in own_imports() if depth(name) < depth(place)] == []


def test_imports_run_one_way_within_the_statistics():
    depth = STATS_LAYERS.index
    assert [(place, name) for place, name in own_imports("stats") if depth(name[1]) < depth(place[1])] == []


def test_no_files_import_each_other_even_for_type_hints():
    order = graphlib.TopologicalSorter()
    for place, name in own_imports():
        order.add(place, module_of(name))
    assert len(list(order.static_order())) > 300


def test_the_statistics_know_nothing_of_the_rest():
    used = {".".join(name[:2]) if name[0] == "reportgen" else name[0] for _, name in imports("stats")}
    standard = {"abc", "collections", "dataclasses", "enum", "functools", "importlib", "itertools", "math", "typing"}
    standard.add("__future__")
    assert used <= {"reportgen.stats", "numpy", "scipy", *standard}


def test_only_the_list_of_kinds_imports_a_study():
    """Plain life data are the exception: other studies extend them, and every failure mode is such data.

    `combined.py` holds the kinds that join two others, for the list of kinds.
    """
    strangers = [
        (place, name)
        for place, name in own_imports()
        if name[0] == "studies"
        and name[1] in KINDS - {"life"}
        and place[:2] not in {("studies", "kinds"), ("studies", "combined"), (*name[:2],)}
    ]
    assert strangers == []


def test_the_shared_analysis_and_its_words_import_nothing_of_one_study():
    of_one_study = {("stats", "acceleration"), ("stats", "degradation"), ("readers", "fleet")}
    shared = own_imports("analysis", "doubts", "wording", "results", "report", "render", "batch", "dossier", "cli")
    assert [(place, name) for place, name in shared if (*name[:2],) in of_one_study] == []
    assert [(place, name) for place, name in own_imports("analysis") if name[:2] == ["stats", "repairs"]] == []


def test_the_analysis_writes_no_text():
    assert [place for place, name in own_imports("analysis") if name[0] == "text"] == []


def test_every_result_is_frozen():
    folders = "analysis", "stats", "wording", "studies", "system", "report"
    classes = [(place, node) for place, node in nodes(*folders) if isinstance(node, ast.ClassDef)]
    decorators = [(place, node.name, ast.unparse(each)) for place, node in classes for each in node.decorator_list]
    assert [entry for entry in decorators if "frozen=True" not in entry[2]] == []


def test_every_reason_and_doubt_has_its_words():
    assert set(REASONS) == set(Reason)
    calls = (node for _, node in nodes() if isinstance(node, ast.Call) and ast.unparse(node.func) == "Doubt.of")
    raised = [call for call in calls if isinstance(call.args[0], ast.Constant)]
    assert len(raised) > 25
    for call in raised:
        message, figures = DOUBTS[call.args[0].value].message, dict.fromkeys(keyword.arg for keyword in call.keywords)
        inspect.signature(message if callable(message) else lambda words: None).bind("words", **figures)


def test_a_doubt_that_bars_the_model_says_why():
    barring = {code: rule for code, rule in DOUBTS.items() if rule.blocks in (Blocks.THE_MODEL, Blocks.THE_CONVERSION)}
    assert [code for code, rule in barring.items() if not rule.because] == []
    assert [code for code, rule in DOUBTS.items() if rule.answered_by and code not in barring] == []
