"""A batch loses nothing, and a command stops when it is told to."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from drawn import sign

import camocr
from camocr.cli import read
from camocr.cli.ledger import _digest
from camocr.training.fit.fitting import Schedule, fit_streamed


def test_an_image_that_is_replaced_while_it_is_read_is_read_again(command, tmp_path, monkeypatch):
    sign(["Before"]).save(path := tmp_path / "a.png")
    task = read._task

    def replacing(entry):
        taken = task(entry)
        sign(["Afterwards"]).save(path)
        return taken

    with monkeypatch.context() as patch:
        patch.setattr(read, "_task", replacing)
        command("read", path, "--output", f"{tmp_path}/out/")
    command("read", path, "--output", f"{tmp_path}/out/")
    assert (tmp_path / "out" / "a.png.txt").read_text() == "Afterwards\n"


def test_a_ledger_of_the_first_release_still_holds(command, tmp_path):
    sign(["Harbour"]).save(path := tmp_path / "a.png")
    settings, status = '[["fused", false, false, null, false, false, null, null], []]', path.stat()
    made_from = _digest(path.resolve(), status.st_size, status.st_mtime_ns, settings, "0.1.0")
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / ".camocr-done").write_text(f"\n{_digest(Path('a.png'), '.txt')} {made_from}")
    (tmp_path / "out" / "a.png.txt").write_text("kept")
    assert command("read", path, "--output", tmp_path / "out")[0] == 0
    assert (tmp_path / "out" / "a.png.txt").read_text() == "kept"


def test_linked_folders_are_followed_once_and_a_closed_one_fails_alone(command, tmp_path, monkeypatch):
    for folder in ("in/closed", "in/open", "elsewhere"):
        (tmp_path / folder).mkdir(parents=True)
        sign(["Harbour"]).save(tmp_path / folder / "a.png")
    (tmp_path / "in" / "link").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "elsewhere" / "loop").symlink_to(tmp_path / "in")
    scan = os.scandir

    def guarded(path):  # the tests may run as root, whom no mode keeps out
        if Path(path).name == "closed":
            raise PermissionError(13, "Permission denied", os.fspath(path))
        return scan(path)

    monkeypatch.setattr(os, "scandir", guarded)
    status, _, errors = command("read", tmp_path / "in", "--output", tmp_path / "out")
    assert status == 1 and "closed: Permission denied" in errors
    assert sorted(path.parent.name for path in (tmp_path / "out").rglob("*.txt")) == ["link", "open"]


def test_a_path_that_may_not_be_entered_gives_no_traceback(command, tmp_path, monkeypatch):
    sign(["Harbour"]).save(path := tmp_path / "a.png")
    stat = Path.stat

    def guarded(self, **options):
        if "closed" in self.parts:
            raise PermissionError(13, "Permission denied", os.fspath(self))
        return stat(self, **options)

    monkeypatch.setattr(Path, "stat", guarded)
    for flag in ("--output", "--model"):
        status, _, errors = command("read", path, flag, tmp_path / "closed" / "inner")
        assert status == 1 and "closed" in errors


def test_ctrl_c_inside_scikit_learn_stops_training(tmp_path, monkeypatch):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("sklearn.neural_network.MLPClassifier._backprop", interrupted)
    with pytest.raises(KeyboardInterrupt):
        samples = np.eye(16, dtype=np.uint8), np.arange(16) > 7
        fit_streamed(tmp_path / "net", Schedule((4,), 2, batch=8), np.array([False, True]), lambda *_: samples, 0)


@pytest.mark.slow
def test_ctrl_c_does_not_wait_for_the_image_under_way(tmp_path):
    sign().save(path := tmp_path / "a.png")
    program = (
        "import signal, sys, threading, camocr, camocr.cli\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "camocr.Reader._page = lambda *_: print(flush=True) or threading.Event().wait()\n"
        "sys.exit(camocr.cli.main())"
    )
    with subprocess.Popen([sys.executable, "-c", program, "read", path], stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(0.1)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()


@pytest.mark.parametrize("method", ["fused", "typographic", "plsl", "smc"])
def test_a_timeout_is_a_camocr_error_and_a_timeout_error(method):
    with pytest.raises(TimeoutError, match="raise timeout") as caught:
        camocr.read(sign(), method=method, timeout=1e-6)
    assert isinstance(caught.value, camocr.CamocrError)
    assert camocr.read(sign(["Harbour"]), method=method, timeout=600).text == "Harbour"


def test_a_pure_reading_does_not_pass_for_the_usual_one(command, tmp_path):
    sign(["Harbour"]).save(path := tmp_path / "a.png")
    arguments = "read", path, "--method", "smc", "--output", f"{tmp_path}/out/"
    command(*arguments)
    (result := tmp_path / "out" / "a.png.txt").write_text("stale")
    command(*arguments, "--pure")
    assert result.read_text() == "Harbour\n"
