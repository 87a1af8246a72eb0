import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from feh._books.workers import helpers, run_tasks, sharing

ROOT = Path(__file__).parents[3]

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its helpers")


@pytest.fixture(autouse=True)
def one_eager_helper(monkeypatch):
    monkeypatch.setattr(sharing, "_spare_cores", lambda: 1)
    monkeypatch.setattr(helpers, "seconds_to_start", lambda: 1e-9)


class Meeting:
    """A task at which the caller waits, from its second on, until a helper has left a note in `folder`."""

    def __init__(self, folder, fate):
        self.note = folder / "note"
        self.caller = os.getpid()
        self.fate = fate

    def __call__(self, task):
        if os.getpid() != self.caller:
            if not self.note.exists():
                self.note.with_suffix(".new").write_text(str(os.getpid()))
                self.note.with_suffix(".new").rename(self.note)
            if self.fate == "dies":
                os._exit(1)
            if self.fate == "hangs":
                time.sleep(1000)
        give_up = time.monotonic() + 60
        while task and not self.note.exists() and time.monotonic() < give_up:
            time.sleep(0.01)
        return task**2


@linux
@pytest.mark.parametrize(
    ("fate", "forks"), [("works", False), ("works", True), ("dies", True), ("hangs", True)]
)
def test_each_task_comes_back_once_whatever_befalls_the_helper(tmp_path, monkeypatch, fate, forks):
    monkeypatch.setattr(helpers, "_can_fork", lambda: forks)
    threads = threading.active_count()
    results = list(run_tasks(Meeting(tmp_path, fate), range(20), None))
    assert sorted(results) == [(task, task**2) for task in range(20)]
    assert threading.active_count() == threads
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "note").read_text()), 0)


@linux
def test_a_process_with_a_thread_does_not_fork():
    with ThreadPoolExecutor(1) as executor:
        assert not executor.submit(helpers._can_fork).result()


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import atexit, multiprocessing, time\n"
        "from feh._books.workers import run_tasks\n"
        "print('begun', end=' ')\n"
        "atexit.register(print, 'ended')\n"
        "print(len(list(run_tasks(time.sleep, [0.02] * 20, None))), end=' ')\n"
        "multiprocessing.set_start_method('spawn')\n"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    result = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert (result.stdout, result.stderr) == ("begun 20 ended\n", "")


def test_closing_cancels_the_tasks_that_wait_on_an_executor():
    begun = []
    may_finish = threading.Event()

    def task(index):
        begun.append(index)
        return index and may_finish.wait(60)

    with ThreadPoolExecutor(1) as executor:
        results = run_tasks(task, range(10), executor)
        assert next(results) == (0, 0)
        results.close()
        may_finish.set()
    assert begun in ([0], [0, 1])
