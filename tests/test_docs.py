"""The manual: its code runs and prints what it says, and its links and names exist."""

import importlib.util
import pkgutil
import re
import shlex
import shutil

import pytest

import feh
import rcs
import rcs.plots
import rcs.strategies
from tests.feh.cli.running import ROOT, market_flags, run

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text(page):
    return page.read_text(encoding="utf-8")


def check_python(code, namespace, capsys):
    exec(code, namespace)
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)


def check_command(line):
    """Run `feh`, and return what it says. The test command is running now, and the studies take minutes."""
    match shlex.split(line.removeprefix("python3 .run "), comments=True):
        case ["feh", *arguments]:
            result = run(*arguments)
            assert (result.status, result.err) == (0, "")
            return result.out
        case ["python", "-m", module, *_]:
            assert importlib.util.find_spec(module)
        case other:
            assert other == ["pytest", "-n", "auto"]
    return ""


def check_file(content, path):
    path.write_text(content, encoding="utf-8")
    result = (
        run("price", path, "--greeks=none", *market_flags()) if "type" in content else run("calibrate", path)
    )
    assert (result.status, result.err) == (0, "")


def without_errors(line):
    """The last digits of an error estimate depend on the machine."""
    return [word for word in line.split() if not re.fullmatch(r"\d\.\de-\d+", word)]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if FENCE.search(text(page))], ids=lambda page: page.name
)
def test_code_blocks(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)
    namespace, said = {"__name__": "manual"}, ""
    for language, code in FENCE.findall(text(page)):
        if language == "python":
            check_python(code, namespace, capsys)
        elif language == "sh":
            said = "".join(map(check_command, code.splitlines()))
        elif language == "csv":
            check_file(code, tmp_path / "file.csv")
        else:
            output = [without_errors(line) for line in said.splitlines()]
            assert [line for line in code.splitlines() if without_errors(line) not in output] == []


@each_page
def test_links_and_names_exist(page):
    prose = FENCE.sub("", text(page))
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", prose):
        assert (page.parent / target).exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in text(page.parent / target).lower()
    for name in re.findall(r"`((?:rcs|feh)(?:\.\w+)+)", prose):
        assert name == "feh.__main__" or pkgutil.resolve_name(name)


@pytest.mark.parametrize("module", [rcs, rcs.plots, rcs.strategies, feh], ids=lambda module: module.__name__)
def test_the_reference_lists_every_public_name(module):
    section = text(ROOT / "docs/reference.md").split(f"## {module.__name__}\n")[1].split("\n## ")[0]
    assert set(module.__all__) - set(re.findall(r"`(\w+)", section)) == set()
