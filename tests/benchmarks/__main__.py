"""Time the library beside its peers, and print the table in docs/benchmarks.md.

python -m tests.benchmarks [solver sampler distances pricing]
"""

import importlib
import os
import subprocess
import sys

GROUPS = "solver", "sampler", "distances", "pricing"
ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1")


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
