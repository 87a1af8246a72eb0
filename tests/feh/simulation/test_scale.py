"""Executors, memory, progress, interruption and pickling."""

import contextlib
import io
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from distributed import Client, LocalCluster

import feh
import rcs
from tests.markets import EURUSD

FEH = feh.FastExcursionHeston(**EURUSD)
REGION = feh.below(1.15, 0.08)


@contextlib.contextmanager
def dask():
    options = dict(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with (
        LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster,
        Client(cluster) as client,
    ):
        yield client.get_executor()


EXECUTORS = {
    "one thread": lambda: ThreadPoolExecutor(1),
    "five threads": lambda: ThreadPoolExecutor(5),
    "processes": lambda: ProcessPoolExecutor(2, get_context("spawn")),
    "dask": dask,
}


def results(executor):
    options = dict(rng=7, executor=executor)
    return (
        FEH.sample_ohlc(0.08, n=70_000, steps=4, **options).low.tolist(),
        FEH.capacity(REGION, method="simulation", n=40_000, steps=16, **options),
        feh.price(FEH, feh.Lookback("call", maturity=0.08), method="simulation", n=500, **options),
        rcs.RandomSingleton(rcs.Rectangle((0, 2), (0, 1))).capacity(REGION, n=600, **options),
    )


@pytest.mark.parametrize("name", EXECUTORS)
def test_one_seed_gives_one_result_on_any_executor(name):
    with EXECUTORS[name]() as executor:
        assert results(executor) == results(None)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_is_shown_on_a_terminal_only(monkeypatch, is_terminal):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr("rcs._support.progress.SECONDS_BEFORE_PROGRESS", 0)
    FEH.sample_ohlc(0.08, n=1000, rng=0)
    assert ("path" in stream.getvalue()) == is_terminal


def test_ctrl_c_stops_a_run_of_hours():
    script = f"""
import signal, threading, feh
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, print, ["running"], {{"flush": True}}).start()
feh.FastExcursionHeston(**{EURUSD}).capacity(feh.below(1.15, 0.08), method="simulation", n=10**10)
"""
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        try:
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


def test_models_contracts_and_results_pickle():
    touch = feh.OneTouch(maturity=0.08, lower=[1.14, 1.15])
    clocked = feh.Subordinated(spot=[1, 2], r=0, q=0, sigma=0.1, clock=feh.Gamma(nu=0.2), excursions=False)
    for thing in FEH, clocked, feh.Heston(**EURUSD, reversion=3), touch, REGION, feh.price(FEH, touch):
        assert pickle.loads(pickle.dumps(thing)) == thing
    originals = FEH.sample(1, steps=50, rng=0), FEH.sample_ohlc(1, n=5, rng=0), feh.greeks(FEH, touch)
    path, bars, greeks = pickle.loads(pickle.dumps(originals))
    assert path.graph == originals[0].graph and greeks.delta == originals[2].delta
    assert np.array_equal(bars.high, originals[1].high)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: FEH.capacity(REGION, n=10**11), "n must be between 1 and 10,000,000,000"),
        (lambda: FEH.sample_ohlc(1, n=10**9), "n must be between 1 and 100,000,000"),
        (lambda: FEH.sample(1, steps=10**9), "steps must be between 1 and 100,000,000"),
        (lambda: FEH.sample_ohlc(1, steps=5000), "steps must be between 1 and 4,096"),
        (lambda: FEH.sample(101), "maturity must be at most 100, got 101"),
    ],
)
def test_sizes_past_the_limits_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
