"""Stored fits. In tests/data/fits, the first release wrote both files from quotes.csv, by forward delta."""

import json

import pytest

import feh
from feh._files.market.fits import fit_records
from tests.feh.cli.running import ROOT

DATA = ROOT / "tests/data/fits"
QUOTES = feh.read_quotes(DATA / "quotes.csv")
RELEASED = json.loads((DATA / "released.json").read_text())["fits"]
RELEASED_CSV = (DATA / "released.csv").read_text(encoding="utf-8-sig")

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("name", ["released.csv", "released.json"])
def test_fits_of_the_first_release_open_whole(name):
    assert fit_records(feh.read_fits(DATA / name)) == RELEASED


def test_todays_fit_is_the_released_one():
    for today, released in zip(fit_records(feh.calibrate(QUOTES, delta="forward")), RELEASED, strict=True):
        assert list(today) == list(released)
        for name, value in released.items():
            assert today[name] == pytest.approx(value, abs=1e-6)


@pytest.mark.parametrize("name", ["fits.csv", "fits.JSON"])
@pytest.mark.parametrize("calibrate", [feh.calibrate, feh.calibrate_surface])
def test_fits_come_back_bit_for_bit(tmp_path, name, calibrate):
    fits = calibrate(QUOTES)
    feh.write_fits(tmp_path / name, fits)
    back = feh.read_fits((tmp_path / name).rename(tmp_path / "renamed.txt"))
    assert type(back) is type(fits)
    assert fit_records(back) == fit_records(fits)


def test_a_list_that_starts_with_a_minus_sign_gets_no_apostrophe_but_text_does(tmp_path):
    feh.write_fits(tmp_path / "fits.csv", feh.read_fits(DATA / "released.json"))
    assert (tmp_path / "fits.csv").read_text("utf-8-sig") == RELEASED_CSV.replace(",'-", ",-")
    assert ",'-" in RELEASED_CSV and "\n'-été" in RELEASED_CSV


def test_fits_that_a_spreadsheet_saved_with_decimal_commas(saved):
    content = RELEASED_CSV.replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    assert fit_records(feh.read_fits(saved(content.encode("utf-16")))) == RELEASED


def test_parameters_alone_are_a_market_but_not_quotes(saved):
    path = saved("maturity,spot,r,q,sigma,rho,gamma\n1Y,1.16,5%,2%,7%,-0.3,0.2\n")
    (fit,) = feh.read_fits(path)
    assert fit.model == feh.FastExcursionHeston(spot=1.16, r=0.05, q=0.02, sigma=0.07, rho=-0.3, gamma=0.2)
    with pytest.raises(ValueError, match="holds fits without their quotes, so call read_fits"):
        feh.read_quotes(path)


def test_a_stored_surface_gives_back_its_quotes(tmp_path):
    surface = feh.calibrate_surface(QUOTES)
    feh.write_fits(tmp_path / "fits.csv", surface)
    for back, quotes, fit in zip(feh.read_quotes(tmp_path / "fits.csv"), QUOTES, surface.smiles, strict=True):
        assert (back.r, back.q, *back.strikes) == pytest.approx((quotes.r, quotes.q, *fit.strikes))


@pytest.mark.parametrize("lost", [1, 2])
def test_a_surface_that_has_lost_a_piece_is_refused(tmp_path, saved, lost):
    feh.write_fits(tmp_path / "fits.csv", feh.calibrate_surface(QUOTES))
    lines = (tmp_path / "fits.csv").read_bytes().splitlines()
    del lines[lost]
    with pytest.raises(ValueError, match="a piece of the surface is missing"):
        feh.read_fits(saved(b"\n".join(lines)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps({"fits": RELEASED})[:-40], "is not valid JSON"),
        ('{"trades": []}', 'must list its fits under "fits"'),
        ('{"fits": []}', "the number of fits in .* got 0"),
        (json.dumps([RELEASED[0] | {"rho": 2}]), "fit 1: rho must .* got 2"),
        (json.dumps([RELEASED[0] | {"sigma": float("nan")}]), "fit 1: sigma must .* got nan"),
        (json.dumps([RELEASED[0] | {"strikes": [1]}]), "fit 1: .* one length, got 1, 5 and 5 numbers"),
        (json.dumps([RELEASED[0]] * 2), "got two at maturity 1M"),
        (RELEASED_CSV.replace("0.0425", ""), "row 2: a fit needs r"),
        (RELEASED_CSV.replace("0.068 ", "x "), "row 2, column volatilities: .* is not a list of numbers"),
        ("tenor,atm,rr25,bf25\n1M,7%,0,0", "holds no fits, .* call read_quotes"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_damaged_file_is_refused_with_its_place(saved, content, message):
    with pytest.raises(ValueError, match=message):
        feh.read_fits(saved(content))


def test_a_refused_write_leaves_the_old_file(saved):
    path = saved("old")
    with pytest.raises(TypeError, match="fits must be what calibrate"):
        feh.write_fits(path, QUOTES)
    assert path.read_text() == "old"
    with pytest.raises(ValueError, match="path must end in .csv or .json"):
        feh.write_fits(saved("old", "fits.xlsx"), feh.read_fits(DATA / "released.csv"))
