"""`feh price` on a book of 200 mixed trades, with Greeks, from quotes: a new process, start-up included."""

import dataclasses
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import feh
from tests.benchmarks.harness import ONE_THREAD, Row, against_quantlib, seconds

ROOT = Path(__file__).parents[2]
BOOK = ROOT / "tests/data/book.csv"
QUOTES = ROOT / "docs/examples/fx-quotes.csv"
COPIES = 10

# A child's peak memory counts that of its parent, so the command is started from a small process.
GAUGE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
"""


def price(book, peaks):
    """Run the command as a user would, and note the megabytes that its largest process held."""
    command = [sys.executable, "-m", "feh", "price", book, "--quotes", QUOTES, "--csv"]
    unusual = [*ONE_THREAD, "PYTHONDONTWRITEBYTECODE"]
    environment = {name: value for name, value in os.environ.items() if name not in unusual}
    gauged = [sys.executable, "-c", GAUGE, *command]
    peaks.append(float(subprocess.check_output(gauged, cwd=ROOT, env=environment)))


def longer_book(folder):
    """The book ten times over, each copy a fraction of a day later, so that no two share a fit or a solve."""
    header, *trades = (line.split(",") for line in BOOK.read_text().splitlines())
    column = header.index("maturity")
    lines = [header]
    for copy in range(COPIES):
        for trade in trades:
            days = float(trade[column].removesuffix("D")) - copy / COPIES
            lines.append([*trade[:column], f"{days}D", *trade[column + 1 :]])
    path = Path(folder, "longer.csv")
    path.write_text("\n".join(map(",".join, lines)))
    return path


def rows():
    peaks = []
    book = partial(price, BOOK, peaks)
    row = against_quantlib("`feh price`: 200 trades with Greeks, from quotes", book, target=150, repeat=3)
    yield dataclasses.replace(row, megabytes=max(peaks), note="the memory of its largest process")

    with tempfile.TemporaryDirectory() as folder:
        longer = longer_book(folder)
        time = seconds(partial(price, longer, peaks))
        yield Row("The same with 2,000 trades", time, "200 trades", row.seconds, COPIES, peaks[-1], "")
        yield against_quantlib("Reading those 2,000 trades", partial(feh.read_trades, longer), repeat=3)
