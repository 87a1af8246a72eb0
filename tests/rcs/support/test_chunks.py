import io
import os
import subprocess
import sys
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import pytest

from rcs._support import chunks, progress
from rcs._support.chunks import run_chunks, usable_cores


class Lazy(Executor):
    """Runs a task only once its result is asked for, and remembers every future."""

    def __init__(self):
        self.futures = []

    def submit(self, task, *arguments):
        future = Future()
        future.result = lambda: task(*arguments)
        self.futures.append(future)
        return future


class Immediate(Lazy):
    def submit(self, task, *arguments):
        future = super().submit(task, *arguments)
        future.set_result(None)
        return future


def draws(n, rng=0, executor=None):
    found = run_chunks(lambda size, rng: rng.random(size), n, chunk=3, rng=rng, executor=executor)
    return [each.tolist() for each in found]


def terminal(monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "SECONDS_BEFORE_PROGRESS", 0)
    return stream


def test_each_chunk_has_its_own_stream_which_depends_on_the_seed_and_its_place_alone():
    found = draws(31)
    assert [len(each) for each in found] == [3] * 10 + [1]
    assert len({number for each in found + draws(31, rng=1) for number in each}) == 62
    assert draws(31, executor=Lazy()) == draws(31, executor=Immediate()) == found
    assert draws(6, executor=Lazy()) == found[:2]


def test_a_seed_means_what_it_meant_in_the_release():
    assert [each[0] for each in draws(4)] == [0.6739126691881971, 0.504654319111154]


def test_a_large_pool_is_kept_busy_and_left_open():
    everyone = threading.Barrier(150, timeout=30)
    with ThreadPoolExecutor(150) as pool:
        arrivals = run_chunks(lambda size, rng: everyone.wait(), 150, chunk=1, rng=0, executor=pool)
        assert sorted(arrivals) == list(range(150))
        assert pool.submit(int).result() == 0


@pytest.mark.parametrize(("executor", "in_flight"), [(Lazy(), 5), (Immediate(), 1)])
def test_neither_tasks_nor_results_pile_up(monkeypatch, executor, in_flight):
    monkeypatch.setattr(chunks, "MAX_IN_FLIGHT", 5)
    next(run_chunks(lambda size, rng: size, 10**10, chunk=1, rng=0, executor=executor))
    assert len(executor.futures) == in_flight


@pytest.mark.parametrize("failure", [ZeroDivisionError, KeyboardInterrupt, None])
def test_pending_chunks_are_cancelled(failure):
    def task(size, rng):
        if failure:
            raise failure

    executor = Lazy()
    results = run_chunks(task, 10, chunk=1, rng=0, executor=executor)
    with pytest.raises(failure or StopIteration):
        next(results)
        results.close()
        next(results)
    assert [future.cancelled() for future in executor.futures] == [True] * 10


def test_an_interrupted_caller_does_not_wait_for_the_chunks_that_are_running(monkeypatch):
    monkeypatch.setattr(chunks, "usable_cores", lambda: 2)
    started, released, finished = threading.Event(), threading.Event(), threading.Event()

    def task(size, rng):
        if size == 2:
            started.wait(10)
            raise KeyboardInterrupt
        started.set()
        released.wait(10)
        finished.set()

    with pytest.raises(KeyboardInterrupt):
        list(run_chunks(task, 3, chunk=2, rng=0, executor=None))
    assert (started.is_set(), finished.is_set()) == (True, False)
    released.set()


def test_every_usable_core_gets_a_thread(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", {0: {0, 2, 5}}.get, raising=False)
    together = threading.Barrier(3, timeout=30)
    arrivals = run_chunks(lambda size, rng: together.wait(), 3, chunk=1, rng=0, executor=None)
    assert sorted(arrivals) == [0, 1, 2]
    monkeypatch.delattr(os, "sched_getaffinity")
    for reported, usable in (7, 7), (None, 1):
        monkeypatch.setattr(os, "cpu_count", lambda reported=reported: reported)
        assert usable_cores() == usable


def test_the_bar_counts_every_path_and_makes_way_for_messages(monkeypatch):
    stream, steps = terminal(monkeypatch), []
    monkeypatch.setattr(progress._Bar, "update", lambda bar, done: steps.append(done))
    draws(7)
    assert (steps, "0/7" in stream.getvalue(), "?path/s" in stream.getvalue()) == ([3, 3, 1], True, True)
    with progress.progress(5, "trade"), progress.above_progress():
        stream.write("message\n")
    assert "\rmessage\n" in stream.getvalue()


def test_standard_error_may_be_closed_or_missing(monkeypatch):
    expected = draws(7)
    terminal(monkeypatch)
    closed = io.StringIO()
    closed.close()
    for stream in closed, None:
        monkeypatch.setattr(sys, "stderr", stream)
        with progress.above_progress():
            assert draws(7) == expected


def test_a_simulation_leaves_the_start_method_open():
    script = """
import multiprocessing, sys, rcs
sys.stderr = type("Terminal", (), dict(isatty=lambda _: True, write=len, flush=int))()
rcs.RandomSingleton().draw(2)
print(multiprocessing.get_start_method(allow_none=True))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "None"
