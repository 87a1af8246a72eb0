"""Whatever the flags and the files, the outcome is a sound answer or a plain error."""

import json
import math

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.feh.cli.running import market_flags, run
from tests.feh.files.strategies import AWKWARD, QUOTES, TRADES, damaged
from tests.markets import EURUSD

WORDS = [
    "touch",
    "price",
    "calibrate",
    "--json",
    "--csv",
    "--barriers",
    "--greeks",
    "--quotes",
    "--encoding",
    "--",
]
NUMBERS = st.sampled_from(AWKWARD) | st.floats().map(repr) | st.floats(-1, 2).map("{:.2f}".format)


def checked(*arguments):
    """Run the command, check its manners, and return its JSON if there is any."""
    status, out, err = run(*arguments)
    lines = err.splitlines()
    assert status in (0, 1, 2), err
    assert all(line.startswith(("feh: error: ", "feh: warning: ")) for line in lines)
    assert bool(status) == any(line.startswith("feh: error: ") for line in lines)
    assert out or status
    return json.loads(out) if out.startswith("{") else None


@settings(max_examples=60)
@given(st.dictionaries(st.sampled_from([*EURUSD, "maturity", "barriers"]), NUMBERS, min_size=1, max_size=3))
def test_any_values_of_the_flags(flags):
    document = checked("touch", "--json", "--tol=1e-2", *(f"--{name}={text}" for name, text in flags.items()))
    for touch in document["touches"] if document else []:
        assert 0 <= touch["feh"] <= 1 and 0 <= touch["frh"] <= 1
        assert touch["premium"] >= -touch["premium_error"]


@settings(max_examples=60)
@given(st.lists(st.sampled_from(WORDS + AWKWARD) | st.text(max_size=5).map("?{}".format), max_size=4))
def test_any_words(words):
    checked(*words)


@settings(max_examples=60)
@given(st.sampled_from(QUOTES).flatmap(damaged))
def test_any_file_of_quotes(saved, content):
    document = checked("calibrate", saved(content), "--json")
    for fit in document["fits"] if document else []:
        assert fit["sigma"] > 0 and abs(fit["rho"]) <= 1 and math.isfinite(fit["worst_residual"])


@settings(max_examples=60)
@given(damaged(TRADES))
def test_any_file_of_trades(saved, content):
    document = checked("price", saved(content), "--json", "--greeks=delta", *market_flags(gamma=0))
    for trade in document["trades"] if document else []:
        if not trade["problem"]:  # Black-Scholes has no excursions
            assert abs(trade["premium"]) <= trade["premium_error"]
            assert trade["feh"] * math.copysign(1, trade["notional"]) >= -trade["feh_error"]
