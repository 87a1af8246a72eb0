import csv
import io

import pytest

import feh
from tests.feh.cli.running import ROOT, run
from tests.markets import EURUSD


def test_the_default_is_the_articles_ladder():
    status, out, err = run("touch")
    assert (status, err) == (0, "")
    header, *rows = (line.split() for line in out.splitlines()[3:])
    assert header == ["barrier", "side", "FEH", "error", "FRH", "error", "premium", "error"]
    assert [row[0] for row in rows] == [f"1.{cents}" for cents in range(10, 23) if cents != 16]
    assert rows[5][0::2] == ["1.15", "0.571019", "0.463883", "0.107136"]
    assert max(float(error) for row in rows for error in row[3:7:2]) <= 1e-6


def test_json_holds_a_reference_row_within_its_error():
    with open(ROOT / "tests/data/touch.csv") as stream:
        row = next(row for row in csv.DictReader(stream) if float(row["rho"]) == -0.7)
    names = "spot", "r", "q", "sigma", "rho", "gamma", "maturity", "barrier"
    document = run("touch", "--json", *(word for name in names for word in (f"--{name}", row[name]))).json
    (touch,) = document["touches"]
    assert document["market"]["rho"] == -0.7
    model = row["model"]
    assert abs(touch[model] - float(row["touch"])) <= touch[f"{model}_error"] + float(row["accuracy"])


def test_flags_take_percentages_tenors_and_negative_numbers():
    flags = (
        "--spot 100 --r -0.5% --q -1e-2 --sigma 20% --rho -.3 --maturity 3M --barriers 110 90 --barrier 100"
    )
    up, down, level = csv.DictReader(io.StringIO(run("touch", "--csv", *flags.split()).out))
    model = feh.FastExcursionHeston(spot=100, r=-0.005, q=-0.01, sigma=0.2, rho=-0.3, gamma=0.2)
    assert (up["side"], down["side"]) == ("up", "down")
    assert float(up["feh"]) == pytest.approx(model.capacity(feh.above(110, 0.25)).value, abs=2e-6)
    assert float(down["feh"]) == pytest.approx(model.capacity(feh.below(90, 0.25)).value, abs=2e-6)
    assert (float(level["feh"]), float(level["premium"])) == (1, 0)


@pytest.mark.parametrize("flags", ["--spot 5000 --sigma 0.3", "--sigma 1.5 --maturity 10Y", "--maturity 0"])
def test_the_ladder_follows_the_market(flags):
    touches = run("touch", "--json", "--gamma", 0, *flags.split()).json["touches"]
    assert [touch["side"] for touch in touches] == ["down"] * 6 + ["up"] * 6
    assert touches[-1]["feh"] < 0.1


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--sigma 7", 2, "--sigma: '7' could mean 7% or 700%"),
        ("--sigma -0.1", 1, "sigma must be at least 0, got -0.1"),
        ("--rho 1.5", 1, "rho must be at most 1, got 1.5"),
        ("--spot nan", 2, "--spot: 'nan' is not a number"),
        ("--barriers 90,95", 2, "'90,95' has a comma"),
        ("--barriers 1 -2", 1, "barriers must be at least 0, got -2.0 at index 1"),
        ("--barriers" + " 1" * 10_001, 1, "between 1 and 10,000, got 10001"),
        ("--maturity 101Y", 2, "is not between 0 and 100 years"),
        ("--tol 0", 2, "--tol: '0' is not between"),
        ("--plot picture.bmp", 2, "does not end in .png, .pdf or .svg"),
        ("--plot no/such/folder.png", 1, "no/such/folder.png: No such file or directory"),
        ("--json --csv", 2, "not allowed with"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_flag_gets_one_line(flags, status, message):
    result = run("touch", *flags.split())
    assert (result.status, result.out, result.err.count("\n")) == (status, "", 1)
    assert result.err.startswith("feh: error: ") and message in result.err


def test_a_plot_comes_with_the_table(tmp_path):
    status, out, _ = run("touch", "--gamma", 0, "--plot", tmp_path / "touches.PDF")
    assert status == 0 and "premium" in out
    assert (tmp_path / "touches.PDF").read_bytes().startswith(b"%PDF")


def test_the_shift_takes_frh_to_the_feh_price():
    down, up = run("touch", "--barriers", 1.15, 1.18, "--shift", "--tol", 1e-4, "--json").json["touches"]
    barriers = 1.15 + down["shift"], 1.18 - up["shift"]
    moved = run("touch", "--barriers", *barriers, "--tol", 1e-4, "--json").json["touches"]
    assert [touch["frh"] for touch in moved] == pytest.approx([down["feh"], up["feh"]], abs=2e-4)


def test_heston_stands_beside_its_limits():
    (touch,) = run("touch", "--barriers", 1.15, "--reversion", 1000, "--json").json["touches"]
    heston = feh.Heston(**EURUSD, reversion=1000)
    assert touch["heston"] == pytest.approx(heston.capacity(feh.below(1.15, 0.08)).value, abs=2e-6)
    assert touch["frh"] < touch["feh"] < touch["heston"] < touch["feh"] + 0.002
    assert "Heston" in run("touch", "--barriers", 1.15, "--reversion", 3, "--v0", 0.5).out
