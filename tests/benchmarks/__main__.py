"""Time the library beside its peers, and print the table in docs/benchmarks.md.

python -m tests.benchmarks [solver sampler distances pricing]
"""

import importlib
import os
import subprocess
import sys

from tests.benchmarks.harness import ONE_THREAD

GROUPS = "solver", "sampler", "distances", "pricing"


def main(groups):
    if unknown := set(groups) - set(GROUPS):
        sys.exit(f"the benchmarks are {', '.join(GROUPS)}, got {', '.join(unknown)}")
    for group in groups:
        single = ONE_THREAD.items() <= os.environ.items()
        print(f"\n{group}{', one BLAS thread' if single else ''}\n")
        print("| Task | Time | Peer | Its time | Ratio | Target | Peak memory | Note |\n" + "|---" * 8 + "|")
        for row in importlib.import_module(f"tests.benchmarks.{group}").rows():
            print(row, flush=True)
        if group == "solver" and not single:
            subprocess.run(
                [sys.executable, "-m", "tests.benchmarks", group], env=os.environ | ONE_THREAD, check=True
            )


if __name__ == "__main__":
    main(sys.argv[1:] or GROUPS)
