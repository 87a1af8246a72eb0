"""A module imports from its own layer and those above it in docs/source.md, and from no other."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = [
    "rcs._checks rcs._estimate rcs._geometry rcs._artists rcs._sets rcs._shapes rcs._graphs rcs._selections rcs._paths",
    "rcs._distances rcs._open rcs._families",
    "rcs._chunks rcs._random",
    "rcs",
    "rcs.plots rcs.strategies",
    "feh._variates feh._clocks feh._parameters feh._transforms",
    "feh._simulation feh._solver",
    "feh._models",
    "feh._pricing",
    "feh._tables feh._quotes feh._conventions feh._calibration",
    "feh",
    "feh._trades feh._plots feh._figures feh._cli feh.__main__",
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names.split()}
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
