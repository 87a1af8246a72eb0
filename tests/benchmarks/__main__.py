"""Time the library beside its peers, and print the tables in docs/benchmarks.md.

python -m tests.benchmarks [GROUP ...]
"""

import importlib
import sys
from pathlib import Path

GROUPS = sorted({path.stem for path in Path(__file__).parent.glob("[a-z]*.py")} - {"harness"})


def main(groups):
    if unknown := set(groups) - set(GROUPS):
        sys.exit(f"the benchmarks are {', '.join(GROUPS)}, got {', '.join(unknown)}")
    for group in groups:
        print(f"\n{group}\n")
        print("| Task | Time | Peer | Its time | Ratio | Target | Peak memory | Note |\n" + "|---" * 8 + "|")
        for row in importlib.import_module(f"tests.benchmarks.{group}").rows():
            print(row, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or GROUPS)
