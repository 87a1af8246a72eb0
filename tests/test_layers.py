"""A module imports from its own layer and those above it in docs/source.md, and from no other."""

import ast
import re
import subprocess
import sys

import pytest

from tests.commands.running import ROOT

ROWS = (ROOT / "docs/source.md").read_text(encoding="utf-8").splitlines()
LAYERS = [re.findall(r"`((?:rcs|feh)[\w.]*)`", row) for row in ROWS if re.match(r"\| [A-Z].*\| `", row)]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}
SOURCES = sorted(
    path.relative_to(ROOT) for package in ("rcs", "feh") for path in (ROOT / package).rglob("*.py")
)


def unit(dotted):
    """The package's own module or sub-package, or the package itself for one of its public names."""
    package, second = [*dotted.split("."), ""][:2]
    return f"{package}.{second}" if f"{package}.{second}" in RANK else package


def imports(source):
    for node in ast.walk(ast.parse((ROOT / source).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (unit(prefix + alias.name) for alias in node.names)


@pytest.mark.parametrize("source", SOURCES, ids=str)
def test_imports_go_one_way(source):
    own = ".".join(source.with_suffix("").parts[:2]).removesuffix(".__init__")
    used = {name for name in imports(source) if name in RANK}
    assert {name for name in used if RANK[name] > RANK[own]} == set()
    assert not {"feh._simulation", "feh._solver"} <= used | {own} or RANK[own] > RANK["feh._solver"]


def test_importing_loads_neither_matplotlib_nor_hypothesis():
    script = "import sys, rcs, feh, feh._cli; print(sorted({'matplotlib', 'hypothesis'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
