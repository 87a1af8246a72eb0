"""The command as a process: its exit, its signals and its streams."""

import os
import signal
import subprocess
import sys

import pytest

import feh
from tests.feh.cli.running import ROOT, market_flags, run, start

posix = pytest.mark.skipif(os.name != "posix", reason="needs named pipes and signals")


@pytest.mark.parametrize("command", ["", "touch", "calibrate", "price", "figures"])
def test_help_fits_a_plain_terminal(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    status, out, err = run(*command.split(), "--help")
    assert (status, err) == (0, "") and out.startswith(f"usage: feh {command}")
    assert out.isascii() and all(len(line) <= 80 for line in out[out.index("\n\n") :].splitlines())


def test_no_arguments_give_the_help():
    assert run() == run("--help")


def test_matplotlib_is_loaded_only_for_a_plot():
    code = (
        "import sys, feh._cli; feh._cli.main(['touch', '--gamma=0']); sys.exit('matplotlib' in sys.modules)"
    )
    result = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True)
    assert result.returncode == 0 and b"premium" in result.stdout


@posix
def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    process = start("touch", "--gamma=0", stdout=writing)
    os.close(writing)
    assert (process.communicate()[1], process.returncode) == (b"", 141)


@posix
def test_ctrl_c_ends_quietly_and_writes_nothing(tmp_path):
    os.mkfifo(tmp_path / "quotes")
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # an ignored signal would be inherited
    process = start("calibrate", tmp_path / "quotes", "-o", tmp_path / "fits.csv")
    signal.signal(signal.SIGINT, handler)
    with open(tmp_path / "quotes", "w"):  # opens once the command has started to read
        process.send_signal(signal.SIGINT)
    assert (process.communicate(), process.returncode) == ((b"", b""), 130)
    assert os.listdir(tmp_path) == ["quotes"]


@pytest.mark.parametrize(("flags", "shown"), [([], rb"\u5186"), (["--csv"], "円".encode())])
def test_an_ascii_terminal_gets_escapes_and_csv_keeps_its_text(saved, flags, shown):
    path = saved("name,type,strike,maturity\n円,put,1,1\nx,pût,1,1")
    process = start("price", path, "--greeks=none", *market_flags(), *flags, PYTHONIOENCODING="ascii")
    out, err = process.communicate()
    assert process.returncode == 1 and shown in out and rb"'p\xfbt' is not one of" in err


@pytest.mark.skipif(sys.flags.dev_mode, reason="development mode shows the traceback")
def test_a_bug_is_one_line_too(monkeypatch):
    monkeypatch.setattr(feh, "below", lambda *_: {}["key"])
    status, _, err = run("touch")
    assert status == 70 and err.count("\n") == 1 and "KeyError('key')" in err


@posix
def test_output_to_standard_outputs_device_keeps_the_log_that_it_is_appended_to(saved):
    log = saved("yesterday\n", "log.txt")
    with open(log, "ab") as stream:
        process = start("touch", "--gamma=0", "--csv", "--output", "/dev/stdout", stdout=stream)
    assert (process.communicate()[1], process.returncode) == (b"", 0)
    assert log.read_text().startswith("yesterday\nbarrier,side,feh,")
