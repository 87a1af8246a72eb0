"""The result of a command, and where it goes."""

import argparse
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from feh._cli import terminal
from feh._files.tables import writing
from rcs import Estimate
from rcs._support.files import check_writable, write_whole


@dataclass(frozen=True)
class Report:
    """`records` hold everything, for CSV. JSON lists them under `name`, after the `context`.

    A table shows the `columns` alone, under the `title`.
    """

    title: str
    columns: Sequence[writing.Field]
    context: Mapping[str, object]
    name: str
    records: Sequence[writing.Record]

    def deliver(self, args: argparse.Namespace) -> None:
        """Print or write the report, as the flags of `flags.add_output` say."""
        form = args.format or (args.output.suffix[1:].lower() if args.output else "table")
        if form == "csv":
            text = writing.as_csv(self.records)
        elif form == "json":
            text = writing.as_json({**self.context, self.name: self.records})
        else:
            text = f"{self.title}\n\n{writing.as_table(self.records, self.columns)}"
        if args.output is None:
            terminal.show(text, is_data=form == "csv")
        else:
            write_whole(args.output, writing.csv_bytes(text) if form == "csv" else text.encode("utf-8"))


def with_errors(estimates: Mapping[str, Estimate]) -> list[dict[str, float]]:
    """A record for each entry of these equally long `estimates`, with "name" and "name_error" for each."""
    columns = {}
    for name, estimate in estimates.items():
        columns[name] = (estimate.value + 0.0).tolist()  # adding 0 turns -0 into 0
        columns[f"{name}_error"] = estimate.error.tolist()
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def check_outputs(outputs: Sequence[Path | None], inputs: Sequence[Path | None] = ()) -> None:
    """Refuse, before any work is done, an output that cannot be written or that names a file in use."""
    taken = [path for path in inputs if path]
    for output in filter(None, outputs):
        check_writable(output)
        if any(_same_file(output, other) for other in taken):
            raise ValueError(
                f"{output} is already in use by this command: choose another name for the output"
            )
        taken.append(output)


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.is_file() and one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)
