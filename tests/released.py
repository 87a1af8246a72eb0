"""A description of the public interface of whichever rcs and feh are installed.

tests/data/released.json is what this prints for the release, commit d353c89, checked out in RELEASE:

    PYTHONPATH=RELEASE python -P tests/released.py > tests/data/released.json
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import re
import tempfile
from pathlib import Path
from unittest import mock

import feh
import rcs
import rcs.plots
import rcs.strategies
from feh._cli import main

MODULES = rcs, rcs.plots, rcs.strategies, feh
OPERATORS = "add radd sub rsub mul rmul truediv neg and or call contains len iter getitem float array"
SPECIAL_METHODS = [f"__{name}__" for name in OPERATORS.split()] + ["_repr_svg_"]

FILES = {
    "fx.csv": "tenor,spot,r,q,atm,rr25,bf25\n1M,1.16,4.25%,2%,6.8%,0.25%,0.17%\n",
    "strikes.csv": "maturity,spot,r,q,strike,volatility\n"
    + "".join(f"0.25,100,4%,1%,{quote}\n" for quote in ("95,21.5%", "100,20%", "105,19.5%")),
    "named.csv": "name,type,option,strike,maturity,notional\nHedge,vanilla,put,1.14,1M,100\n",
    "plain.csv": "type,option,strike,maturity\nvanilla,put,1.14,1M\n",
}
COMMANDS = [
    "touch --barriers 1.15 --tol 1e-3",
    "calibrate fx.csv",
    "calibrate strikes.csv",
    "price named.csv --greeks all --tol 1e-3",
    "price plain.csv --quotes fx.csv --tol 1e-3",
]


def public_names():
    return {
        f"{module.__name__}.{name}": getattr(module, name) for module in MODULES for name in module.__all__
    }


def results():
    """Instances, for the attributes that a class does not declare and for the classes with no public name."""
    graph = rcs.Graph([0, 1, 3], [0, 1, 1])
    market = dict(spot=1.16, r=0.05, q=0.02, sigma=0.07)
    model = feh.FastExcursionHeston(**market, rho=0.05, gamma=0.2)
    return {
        "rcs.EMPTY": rcs.EMPTY,
        "rcs.Graph.ohlc()": graph.ohlc(1),
        "rcs.Graph.excursions()": graph.excursions(),
        "feh.FastExcursionHeston()": model,
        "feh.FastReversionHeston()": model.without_excursions(),
        "feh.Heston()": feh.Heston(**market, rho=0.05, gamma=0.2, reversion=10),
        "feh.Subordinated()": feh.Subordinated(**market, clock=feh.Gamma(nu=0.2)),
        "feh.Model.sample()": model.sample(0.1, steps=100, rng=0),
        "feh.Model.sample_ohlc()": model.sample_ohlc(0.1, n=2, rng=0),
        "feh.greeks()": feh.greeks(model, feh.Vanilla("call", strike=1.16, maturity=1)),
    }


def attributes(thing):
    declared = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    names = {name for name in [*dir(thing), *declared] if not name.startswith("_") or name in SPECIAL_METHODS}
    return sorted(names - set(dir(Exception) if thing is rcs.AccuracyWarning else ()))


def fields(thing):
    """What unpacking, `dataclasses.replace` and `dataclasses.asdict` see."""
    if dataclasses.is_dataclass(thing):
        return [field.name for field in dataclasses.fields(thing) if not field.name.startswith("_")]
    return list(getattr(thing, "_fields", ()))


def arguments(function):
    """Each argument as "name kind" or "name kind default", in order."""
    return [
        f"{each.name} {each.kind.name}" + ("" if each.default is each.empty else f" {each.default!r}")
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]


def library():
    """The attributes, fields and public base classes of each name, and the arguments of each callable."""
    public = public_names()
    found = {"names": list(public), "attributes": {}, "fields": {}, "bases": {}, "arguments": {}}
    classes = {name: thing for name, thing in public.items() if inspect.isclass(thing)}
    for name, thing in (classes | results()).items():
        found["attributes"][name] = attributes(thing)
        found["fields"][name] = fields(thing)
    for name, cls in classes.items():
        found["bases"][name] = [other for other, base in classes.items() if base in cls.__mro__[1:]]
        for method in attributes(cls):
            is_named = not method.startswith("_") or method == "__call__"
            if is_named and callable(getattr(cls, method, None)):
                found["arguments"][f"{name}.{method}"] = arguments(getattr(cls, method))
    for name, thing in public.items():
        if callable(thing) and thing is not rcs.AccuracyWarning:
            found["arguments"][name] = arguments(thing)
    return found


def flags():
    """The flags of each command: one entry for each spelling, and for each choice that it offers."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        main(["--help"])
    parser = parse.call_args.args[0]
    (commands,) = (action.choices for action in parser._actions if isinstance(action.choices, dict))
    found = {}
    for command, each in {"": parser, **commands}.items():
        found[f"feh {command}".strip()] = [
            f"{spelling} {value}".strip()
            for action in each._actions
            for spelling in action.option_strings
            for value in action.choices or [{0: "", "+": "VALUES"}.get(action.nargs, "VALUE")]
        ]
    return found


def columns():
    """The headings of each command's table and CSV, and the path to each value of its JSON."""
    found = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text, encoding="utf-8")
        for command in COMMANDS:
            headings = output(command).split("\n\n")[1].splitlines()[0]
            found[command] = re.split(r"\s{2,}", headings.strip())
            found[f"{command} --csv"] = output(f"{command} --csv").splitlines()[0].split(",")
            found[f"{command} --json"] = list(dict.fromkeys(paths(json.loads(output(f"{command} --json")))))
    return found


def output(command):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        status = main(command.split())
    assert status == 0, err.getvalue()
    return out.getvalue()


def paths(document, path=""):
    if isinstance(document, dict):
        return [found for key, value in document.items() for found in paths(value, f"{path}.{key}")]
    if isinstance(document, list):
        return [found for item in document for found in paths(item, f"{path}[]")]
    return [path]


if __name__ == "__main__":
    sections = library() | {"flags": flags(), "columns": columns()}
    lines = [f'"names": {json.dumps(sections.pop("names"))}']
    for title, section in sections.items():
        entries = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in section.items())
        lines.append(f'"{title}": {{\n{entries}\n}}')
    print("{\n" + ",\n".join(lines) + "\n}")
