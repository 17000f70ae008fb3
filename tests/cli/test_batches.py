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
from camocr.fingerprint import fingerprint
from camocr.training.fit.fitting import Schedule, fit_streamed


def test_an_image_that_is_replaced_while_it_is_read_is_read_again(command, tmp_path, monkeypatch):
    sign(["Before"]).save(path := tmp_path / "a.png")
    task = read._task

    def replacing(*arguments):
        taken = task(*arguments)
        sign(["Afterwards"]).save(path)
        return taken

    with monkeypatch.context() as patch:
        patch.setattr(read, "_task", replacing)
        command("read", path, "--output", f"{tmp_path}/out/")
    command("read", path, "--output", f"{tmp_path}/out/")
    assert (tmp_path / "out" / "a.png.txt").read_text() == "Afterwards\n"


def test_what_an_earlier_release_finished_is_read_again_once(command, tmp_path):
    sign(["Harbour"]).save(path := tmp_path / "a.png")
    settings, status = '[["fused", false, false, null, false, false, null, null], []]', path.stat()
    made_from = _digest(path.resolve(), status.st_size, status.st_mtime_ns, settings, "0.1.0")
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / ".camocr-done").write_text(f"\n{_digest(Path('a.png'), '.txt')} {made_from}")
    for before, after in (("stale", "Harbour\n"), ("kept", "kept")):
        (tmp_path / "out" / "a.png.txt").write_text(before)
        assert command("read", path, "--output", tmp_path / "out")[0] == 0
        assert (tmp_path / "out" / "a.png.txt").read_text() == after


def test_other_code_of_the_same_version_reads_again(command, tmp_path, monkeypatch):
    sign(["Harbour"]).save(path := tmp_path / "a.png")
    command("read", path, "--output", f"{tmp_path}/out/")
    (result := tmp_path / "out" / "a.png.txt").write_text("stale")
    monkeypatch.setattr("camocr.cli.ledger.fingerprint", lambda: "another")
    command("read", path, "--output", f"{tmp_path}/out/")
    assert result.read_text() == "Harbour\n"


def test_the_fingerprint_follows_sources_and_models_but_not_what_is_compiled(tmp_path):
    def of(name, changed=""):
        (folder := tmp_path / name / "inner").mkdir(parents=True)
        for file in ("a.py", "b.pyx", "c.npz", "b.so"):
            (folder / file).write_text("new" if file == changed else "old")
        return fingerprint(tmp_path / name)

    assert of("first") == of("elsewhere") == of("rebuilt", "b.so")
    assert len({of("same"), of("code", "a.py"), of("kernel", "b.pyx"), of("model", "c.npz")}) == 4


@pytest.mark.slow
def test_a_worker_with_other_code_is_refused_at_the_start_or_when_it_joins(command, tmp_path, monkeypatch):
    from distributed import LocalCluster

    sign(["Harbour"]).save(path := tmp_path / "a.png")
    monkeypatch.setattr("camocr.cli.cluster.fingerprint", lambda: "another")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=1, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options) as cluster:
        for cause in ("the worker tcp", "a worker has"):
            status, _, errors = command("read", path, "--scheduler", cluster.scheduler_address)
            assert status == 1 and cause in errors and "other code or models" in errors
            monkeypatch.setattr("camocr.cli.cluster._check_versions", lambda *_: None)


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
