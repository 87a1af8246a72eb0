import csv

import pytest

import feh
from tests.feh.cli.running import QUOTES, ROOT, run
from tests.markets import EURUSD

HEADER = "tenor,maturity,spot,r,q,atm,rr25,bf25\n"


def test_a_smile_by_strike_gives_back_its_model(saved):
    model, strikes = feh.FastExcursionHeston(**EURUSD), [1.1, 1.14, 1.17, 1.22]
    smile = feh.implied_volatility(model, feh.Vanilla("call", strike=strikes, maturity=0.25)).value
    rows = "".join(f"3M,1.16,5%,2%,{strike},{vol}\n" for strike, vol in zip(strikes, smile, strict=True))
    document = run("calibrate", saved("maturity,spot,r,q,strike,vol\n" + rows), "--json").json
    (fit,) = document["fits"]
    assert {name: fit[name] for name in EURUSD} == pytest.approx(EURUSD, abs=1e-6)
    assert fit["strikes"] == pytest.approx(strikes)
    assert fit["worst_residual"] == max(map(abs, fit["residuals"])) < 1e-8
    assert document["conventions"] == {}


def test_conventions_reach_the_fit_and_are_stated(saved):
    path = saved(HEADER + "1Y,,1.16,4%,2%,7%,0.4%,0.2%")
    status, out, _ = run("calibrate", path, "--delta", "forward-adjusted", "--atm", "forward")
    (fit,) = feh.calibrate(feh.read_quotes(path), delta="forward-adjusted", atm="forward")
    assert status == 0 and "delta forward-adjusted, atm forward, butterfly smile" in out
    assert out.split()[-4] == f"{fit.model.rho:.5f}" != run("calibrate", path).out.split()[-4]


def test_a_tenor_stays_text_in_csv_and_in_the_plot(saved, tmp_path):
    path = saved(HEADER + r"=$\broken{$,1,1.16,4%,2%,7%,0.4%,0.2%")
    assert run("calibrate", path, "-o", tmp_path / "fit.csv", "--plot", tmp_path / "fit.svg") == (0, "", "")
    (fit,) = csv.DictReader((tmp_path / "fit.csv").read_text().splitlines())
    assert fit["tenor"] == r"'=$\broken{$" and len(fit["residuals"].split()) == 3
    assert r"=$\broken{$" in (tmp_path / "fit.svg").read_text(encoding="utf-8")


def test_a_poor_fit_is_a_plain_warning(saved):
    frown = "maturity,spot,r,q,strike,vol\n1,100,0,0,90,15%\n1,100,0,0,100,20%\n1,100,0,0,110,15%\n"
    status, _, err = run("calibrate", saved(frown))
    assert status == 0 and err.startswith("feh: warning: ") and err.count("\n") == 1


def test_no_output_replaces_the_input(saved, tmp_path):
    path = saved(QUOTES.read_bytes())
    (tmp_path / "link.csv").symlink_to(path)
    status, _, err = run("calibrate", path, "-o", tmp_path / "link.csv")
    assert status == 1 and "already in use" in err
    assert path.read_bytes() == QUOTES.read_bytes()


def test_a_failure_leaves_the_old_output(saved, tmp_path):
    (tmp_path / "fit.json").write_text("old")
    status, _, err = run("calibrate", saved(HEADER + "1Y,,1.16,4%,2%,7.5,0,0"), "-o", tmp_path / "fit.json")
    assert status == 1 and "row 2, column atm: '7.5' could mean 7.5% or 750%" in err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_flags_give_what_a_grid_lacks():
    flags = "--spot=1.2", "--r=4%", "--q=0.02", "--percent", "--grid=put-delta"
    result = run("calibrate", ROOT / "tests/data/quotes/delta_grid.csv", *flags, "--json")
    assert (result.status, result.err) == (0, "")
    short, _ = result.json["fits"]
    assert (short["spot"], short["r"], short["q"]) == (1.2, 0.04, 0.02)
    assert short["volatilities"] == [0.084, 0.081, 0.08, 0.083, 0.088]


@pytest.mark.parametrize("name", ["fits.csv", "fits.json"])
@pytest.mark.parametrize("surface", [[], ["--surface"]], ids=["smiles", "surface"])
def test_stored_fits_price_a_book_as_their_quotes_do(saved, tmp_path, name, surface):
    assert run("calibrate", QUOTES, *surface, "--atm=forward", "-o", tmp_path / name) == (0, "", "")
    assert isinstance(feh.read_fits(tmp_path / name), feh.SurfaceFit) == bool(surface)
    price = "price", saved("type,strike,maturity\ncall,1.17,2M"), "--greeks=none", "--csv", "--quotes"
    stored = run(*price, tmp_path / name)
    assert (stored.status, stored.err) == (0, "")
    assert stored == run(*price, QUOTES, *surface, "--atm=forward")


def test_a_convention_beside_stored_fits_is_said_to_be_idle(saved):
    fits = ROOT / "tests/data/fits/released.csv"
    result = run("price", saved("type,strike,maturity\ncall,1.17,2M"), "--quotes", fits, "--delta=spot")
    assert result.status == 0 and "holds fits, so --delta can play no part" in result.err


def test_a_surface_is_drawn_with_the_parameters_of_each_piece(tmp_path):
    result = run("calibrate", QUOTES, "--surface", "--json", "--plot", tmp_path / "fit.svg")
    picture = (tmp_path / "fit.svg").read_text(encoding="utf-8")
    assert all(f"σ = {fit['sigma']:.2%}" in picture for fit in result.json["fits"])
