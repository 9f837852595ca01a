import ast

from tests.helpers import ROOT

LAYERS = [
    {"cli", "api", "__init__", "__main__"},
    {"batch", "starter"},
    {"pipeline"},
    {"dossier", "render"},
    {"analysis"},
    {"readers"},
    {"job"},
    {"stats", "clock", "decoding", "errors", "files", "formatting", "layout", "outputs", "system", "version"},
]


def imports():
    for path in (ROOT / "reportgen").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                names = [f"{node.module}.{alias.name}" for alias in node.names]
            else:
                names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            yield from ((path.relative_to(ROOT).with_suffix("").parts[1], name.split(".")) for name in names)


def test_imports_run_one_way():
    depth = {name: at for at, layer in enumerate(LAYERS) for name in layer}
    assert [(own, name) for own, name in imports() if name[0] == "reportgen" and depth[name[1]] < depth[own]] == []


def test_the_statistics_know_nothing_of_the_rest():
    used = {".".join(name[:2]) if name[0] == "reportgen" else name[0] for own, name in imports() if own == "stats"}
    assert used <= {
        "reportgen.stats",
        "numpy",
        "scipy",
        "abc",
        "collections",
        "dataclasses",
        "functools",
        "math",
        "typing",
    }
