"""The `feh` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import metadata
from typing import NoReturn

from feh._cli import calibrate, figures, price, terminal, touch

_COMMANDS = {"touch": touch, "calibrate": calibrate, "price": price, "figures": figures}
_EXAMPLES = """\
examples:
  feh touch
  feh touch --rho -0.7 --maturity 3M --barriers 1.10 1.20 --plot touches.png
  feh touch --reversion 1000 --shift
  feh calibrate quotes.csv --plot smiles.png
  feh price trades.csv --quotes quotes.csv --output prices.csv
  feh figures pictures

`feh COMMAND --help` lists the options of a command."""

FAILURE = 1
BAD_USAGE = 2
BUG = 70  # EX_SOFTWARE of sysexits.h
INTERRUPTED = 130  # what a shell reports for SIGINT
PIPE_CLOSED = 141  # and for SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status. Whatever goes wrong is told in one line."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: terminal.tell("warning", message)
            return _run(sys.argv[1:] if argv is None else argv)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except argparse.ArgumentError as error:
        return _fail(BAD_USAGE, error)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(FAILURE, f"{place}{error.strerror or error}")
    except (ValueError, NotImplementedError) as error:
        return _fail(FAILURE, error)
    except MemoryError:
        return _fail(FAILURE, "out of memory")
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        return _fail(BUG, f"a bug in feh, which `python -X dev -m feh` will trace: {error!r}")


def _fail(status: int, message: object) -> int:
    terminal.tell("error", message)
    return status


def _run(argv: Sequence[str]) -> int:
    try:
        args = _parser().parse_args(argv or ["--help"])
    except SystemExit:  # the help or the version has been shown
        terminal.show("")
        return 0
    succeeded = _COMMANDS[args.command].run(args)
    return 0 if succeeded else FAILURE


class _Parser(argparse.ArgumentParser):
    """A parser that raises its errors, and takes negative numbers in any form."""

    def __init__(self, prog: str, description: str, epilog: str | None = None, **_defaults: object) -> None:
        super().__init__(
            prog=prog,
            description=description,
            epilog=epilog,
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        self._negative_number_matcher = re.compile(r"-\.?\d")  # or -0.5% and -1e-3 would be taken for flags

    def error(self, message: str) -> NoReturn:
        raise argparse.ArgumentError(None, f"{message} (see `{self.prog} --help`)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="feh",
        description="Barrier prices with excursion risk, under the fast-excursion Heston model (FEH),\n"
        "and without it, under the fast-reversion Heston model (FRH).",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"rcs-feh {_version()}")
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND", required=True)
    for name, module in _COMMANDS.items():
        module.add_arguments(commands.add_parser(name, help=module.SUMMARY, description=module.DESCRIPTION))
    return parser


def _version() -> str:
    try:
        return metadata.version("rcs-feh")
    except metadata.PackageNotFoundError:
        return "(not installed)"
