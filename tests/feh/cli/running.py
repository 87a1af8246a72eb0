"""Run the command line in this process, or in one of its own."""

import contextlib
import io
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from feh._cli import main
from tests.markets import EURUSD

ROOT = Path(__file__).parents[3]
QUOTES, TRADES = (ROOT / "docs/examples" / name for name in ("fx-quotes.csv", "trades.csv"))


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return Result(status, out.getvalue(), err.getvalue())


def start(*arguments, stdout=subprocess.PIPE, **environment):
    command = [sys.executable, "-m", "feh", *map(str, arguments)]
    return subprocess.Popen(
        command, stdout=stdout, stderr=subprocess.PIPE, cwd=ROOT, env=os.environ | environment
    )


def market_flags(**changes):
    return [f"--{name}={value}" for name, value in (EURUSD | changes).items()]
