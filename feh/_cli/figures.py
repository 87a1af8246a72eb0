"""`feh figures`."""

import argparse

from feh._cli import flags, terminal
from feh._cli.report import check_outputs
from feh._files.tables.writing import printable

SUMMARY = "draw the seven figures of the article, and some more"
DESCRIPTION = """\
Draw the seven figures of McCrickerd's article; how Heston's paths and touch
prices approach FEH as reversion grows; and the excursion premium of each clock."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=flags.path, metavar="DIR", help="where to put them; made if need be")
    parser.add_argument("--format", choices=flags.PLOT_FORMATS, default="png", help="(default: png)")


def run(args: argparse.Namespace) -> bool:
    from feh._figures import style
    from feh._figures.catalogue import FIGURES

    args.folder.mkdir(parents=True, exist_ok=True)
    drawings = {args.folder / f"{name}.{args.format}": draw for name, draw in FIGURES.items()}
    check_outputs(list(drawings))
    for path, draw in drawings.items():
        style.save(path, draw)
        terminal.show(printable(str(path)) + "\n")
    return True
