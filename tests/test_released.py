"""Whatever a program could use in the release is still there. Anything may be added beside it."""

import json
from pathlib import Path

import pytest

from tests import released

RELEASE = json.loads((Path(__file__).parent / "data/released.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def today():
    return released.library()


def lost(old, new):
    return [f"{key}: {item}" for key, items in old.items() for item in items if item not in new.get(key, ())]


def out_of_order(old, new):
    """The keys whose old items do not all follow one another among the new ones."""

    def is_subsequence(items, within):
        rest = iter(within)
        return all(item in rest for item in items)

    return [key for key, items in old.items() if not is_subsequence(items, new.get(key, ()))]


def broken_calls(old, new):
    """Why a call that fitted the `old` arguments might not fit the `new` ones, or might mean another."""
    if "sampling VAR_KEYWORD" in old:  # which stood for three options, whose defaults it did not show
        old = [each for each in old if each != "sampling VAR_KEYWORD"]
        old += [f"{name} KEYWORD_ONLY" for name in ("n", "rng", "executor")]
    old, new = ([each.split(" ", 2) for each in arguments] for arguments in (old, new))
    places = {name: place for place, (name, *_) in enumerate(new)}
    for place, (name, kind, *default) in enumerate(old):
        if kind.startswith("VAR"):
            if kind not in [each[1] for each in new]:
                yield f"any {name} are no longer taken"
        elif name not in places:
            yield f"{name} is gone"
        else:
            _, new_kind, *new_default = new[places[name]]
            if new_kind not in (kind, "POSITIONAL_OR_KEYWORD") or (
                "POSITIONAL" in kind and places[name] != place
            ):
                yield f"{name} has moved"
            if default and default != new_default:
                yield f"{name} no longer defaults to {default[0]}"
    for name, kind, *default in new:
        if not default and not kind.startswith("VAR") and name not in [each[0] for each in old]:
            yield f"{name} is new and required"


def test_names(today):
    assert set(RELEASE["names"]) - set(today["names"]) == set()


@pytest.mark.parametrize("section", ["attributes", "fields", "bases"])
def test_classes_and_results(today, section):
    assert lost(RELEASE[section], today[section]) == []


def test_fields_keep_their_order_and_tuples_their_length(today):
    assert out_of_order(RELEASE["fields"], today["fields"]) == []
    for name, fields in RELEASE["fields"].items():
        if "__len__" in RELEASE["attributes"][name] and "index" in RELEASE["attributes"][name]:
            assert today["fields"][name] == fields


def test_arguments(today):
    faults = [
        f"{name}: {fault}"
        for name, arguments in RELEASE["arguments"].items()
        for fault in broken_calls(arguments, today["arguments"].get(name, []))
    ]
    assert faults == []


def test_flags():
    assert lost(RELEASE["flags"], released.flags()) == []


def test_output_columns():
    columns = released.columns()
    assert lost(RELEASE["columns"], columns) == []
    tables = {command: found for command, found in RELEASE["columns"].items() if "--json" not in command}
    assert out_of_order(tables, columns) == []


@pytest.mark.parametrize(
    ("changed", "is_broken"),
    [
        (lambda a, b=1, c=2, d=3: 0, False),
        (lambda a, b=1, *, d=3, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, True),
        (lambda a, /, b=1, *, c=2: 0, True),
        (lambda a, d=3, b=1, *, c=2: 0, True),
        (lambda a, b=0, *, c=2: 0, True),
        (lambda a, b=1: 0, True),
        (lambda a, b=1, *, c=2, d: 0, True),
    ],
)
def test_the_comparison_notices_a_broken_call(changed, is_broken):
    old = released.arguments(lambda a, b=1, *, c=2: 0)
    assert any(broken_calls(old, released.arguments(changed))) == is_broken
