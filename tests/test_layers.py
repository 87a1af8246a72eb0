"""A module imports from its own layer and from those before it, and from no other."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = sorted(path.relative_to(ROOT) for name in ("rcs", "feh") for path in (ROOT / name).rglob("*.py"))

METHODS = ["feh._transforms", "feh._simulation", "feh._solver"]
LAYERS = [
    ["rcs._support"],
    ["rcs._geometry"],
    ["rcs._sets"],
    ["rcs._distances"],
    ["rcs._random"],
    ["rcs._storage"],
    ["rcs"],
    ["rcs._artists", "rcs.plots", "rcs.strategies"],
    ["feh._laws"],
    ["feh._claims"],
    METHODS,
    ["feh._models"],
    ["feh._pricing"],
    ["feh._market"],
    ["feh._books"],
    ["feh._files"],
    ["feh"],
    ["feh._figures", "feh._cli", "feh.__main__"],
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}


def unit(dotted):
    """The sub-package that holds a name, or the package itself for one of its public names."""
    package, second = [*dotted.split("."), ""][:2]
    is_module = second.startswith("_") or f"{package}.{second}" in RANK
    return f"{package}.{second}" if is_module and second != "__init__" else package


def own_unit(source):
    return unit(".".join(source.with_suffix("").parts))


def imported_units(source):
    names = []
    for node in ast.walk(ast.parse((ROOT / source).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names += [prefix + alias.name for alias in node.names]
    return {unit(name) for name in names if name.split(".")[0] in ("rcs", "feh")}


def offenders(is_forbidden):
    return {
        f"{source} imports {used}"
        for source in SOURCES
        for used in imported_units(source)
        if is_forbidden(own_unit(source), used)
    }


def test_imports_go_one_way():
    assert offenders(lambda own, used: RANK[used] > RANK[own]) == set()


def test_no_method_imports_another():
    assert offenders(lambda own, used: own != used and own in METHODS and used in METHODS) == set()


def test_feh_takes_no_private_module_of_rcs_but_the_support_package():
    def is_private(own, used):
        return own.startswith("feh") and used.startswith("rcs._") and used != "rcs._support"

    assert offenders(is_private) == set()


@pytest.mark.parametrize("package", ["rcs", "feh", "feh._cli"])
def test_importing_loads_no_optional_library(package):
    script = f"import sys, {package}; print({{'matplotlib', 'hypothesis', 'pandas'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
