import json
import os
import pty
import re
import signal
import subprocess
import sys
import termios
import time

import pytest
from drawn import LINES, TEXT, encoded, sign, word
from lxml import html
from PIL import Image

import camocr
from camocr.export import FORMATS

CAMOCR = [sys.executable, "-m", "camocr"]


@pytest.fixture
def photo(tmp_path):
    sign().save(path := tmp_path / "a sign é.png")
    return path


@pytest.fixture
def pages(tmp_path):
    sign(LINES[:1]).save(path := tmp_path / "pages.tif", save_all=True, append_images=[sign(LINES[1:2])])
    return path


def numbered_folder(folder, count):
    folder.mkdir()
    for k in range(count):
        sign([f"Ticket {k + 200}"]).save(folder / f"{k:03}.png")
    return {f"{k:03}.png.txt": f"Ticket {k + 200}\n" for k in range(count)}


def results(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("*.txt")}


def wait_for_results(folder, count):
    deadline = time.monotonic() + 60
    while len(list(folder.glob("*.txt"))) < count:
        assert time.monotonic() < deadline
        time.sleep(0.002)


def test_help_and_version(command):
    assert command("--version")[:2] == (0, f"camocr {camocr.__version__}\n")
    for name in ("read", "spot", "prepare", "crops", "explain", "evaluate", "train"):
        assert name in command("--help")[1] and f"usage: camocr {name}" in command(name, "--help")[1]


def test_standard_input_in_any_locale():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*CAMOCR, "read", "-"], input=encoded(sign()), capture_output=True, env=environment)
    assert (done.returncode, done.stdout, done.stderr) == (0, f"{TEXT}\n".encode(), b"")


def test_formats_output_and_overlay(command, photo, tmp_path, page):
    assert command("read", photo) == (0, TEXT + "\n", "")
    assert (
        command("read", photo, "--format", "json", "--output", tmp_path / "r", "--overlay", tmp_path / "o.png")[0] == 0
    )
    assert camocr.Page.from_json((tmp_path / "r").read_text()) == page
    assert Image.open(tmp_path / "o.png").tobytes() == page.overlay(photo).tobytes()
    assert command("read", photo, "--format", "box")[1] == page.to_box()


@pytest.mark.parametrize("name", [name for name in FORMATS if name not in ("pdf", "csv")])  # see test_table_formats
def test_every_page_is_written_in_every_format(command, pages, tmp_path, name):
    assert command("read", pages, "--format", name, "--output", f"{tmp_path}/out/")[0] == 0
    content = "".join(path.read_text() for path in (tmp_path / "out").glob("pages*"))
    assert "B" in content and ("Sunday" in content or ">S<" in content or "\nS " in content)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.png"], "no such file"),
        ([__file__], "not an image"),
        (["{photo}", "--charset", "ش"], "does not know"),
        (["{photo}", "--method", "best"], "invalid choice"),
        (["{photo}", "--jobs", "0"], "above 0"),
        (["{photo}", "--output", "{photo}"], "both an input and an output"),
        (["{photo}", "--output", "{photo}/under"], "cannot write"),
        (["{photo}", "--overlay", "{photo}.xyz"], "name a .png"),
        (["{photo}", __file__, "--format", "alto"], "need a folder"),
    ],
)
def test_errors_go_to_stderr_without_a_traceback(command, photo, arguments, cause):
    status, output, errors = command("read", *(argument.format(photo=photo) for argument in arguments))
    assert status in (1, 2) and not output and cause in errors and "Traceback" not in errors
    assert camocr.read(photo).text == TEXT


def test_a_folder_goes_on_past_a_bad_file_and_keeps_names_apart(command, tmp_path):
    names = ["one/a.png", "one/a.jpg", "two/a.png"]
    for name, line in zip(names, LINES, strict=True):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        sign([line]).save(tmp_path / name)
    (tmp_path / "one" / "0.png").write_bytes(b"broken")
    (tmp_path / "one" / "notes.md").write_text("not an image")
    status, _, errors = command("read", tmp_path / "one", tmp_path / "two", "--output", tmp_path / "out", "--jobs", 2)
    assert status == 1 and "0.png" in errors and "1 of 4" in errors
    assert results(tmp_path / "out") == {f"{name}.txt": f"{line}\n" for name, line in zip(names, LINES, strict=True)}


def test_a_result_is_made_again_if_its_image_or_the_options_change(command, tmp_path):
    wanted, out = numbered_folder(tmp_path / "in", 2), tmp_path / "out"
    command("read", tmp_path / "in", "--output", out, "--charset", "0123456789")
    command("read", tmp_path / "in", "--output", out)
    sign(["Changed"]).save(tmp_path / "in" / "001.png")
    command("read", tmp_path / "in", "--output", out)
    assert results(out) == wanted | {"001.png.txt": "Changed\n"}


@pytest.mark.slow
def test_a_killed_run_resumes(command, tmp_path):
    wanted, out = numbered_folder(tmp_path / "in", 150), tmp_path / "out"
    with subprocess.Popen([*CAMOCR, "read", tmp_path / "in", "--output", out, "--jobs", "1"]) as process:
        wait_for_results(out, 5)
        process.send_signal(signal.SIGKILL)
    before = (out / "000.png.txt").stat()
    assert results(out).items() < wanted.items()
    assert command("read", tmp_path / "in", "--output", out)[0] == 0
    assert results(out) == wanted and (out / "000.png.txt").stat().st_ino == before.st_ino


def test_progress_shows_on_a_terminal(tmp_path):
    numbered_folder(tmp_path / "in", 3)
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.run([*CAMOCR, "read", tmp_path / "in", "--output", tmp_path / "out"], stderr=terminal, check=True)
    assert b"3/3" in os.read(screen, 10_000)


@pytest.mark.slow
def test_a_cluster_loses_no_result_with_a_worker(tmp_path):
    from distributed import LocalCluster

    wanted, out = numbered_folder(tmp_path / "in", 120), tmp_path / "out"
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "threads_per_worker": 1,
        "local_directory": str(tmp_path),
    }
    with LocalCluster(n_workers=2, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options) as cluster:
        arguments = ["read", tmp_path / "in", "--output", out, "--scheduler", cluster.scheduler_address]
        with subprocess.Popen([*CAMOCR, *arguments]) as process:
            wait_for_results(out, 10)
            os.kill(cluster.workers[0].pid, signal.SIGKILL)
            assert len(results(out)) < len(wanted)
            assert process.wait(120) == 0
        (scan := tmp_path / "scan.pdf").write_bytes(encoded(sign(), "PDF", resolution=200))
        subprocess.run([*CAMOCR, "read", scan, "--format", "pdf", *arguments[2:]], check=True)
    assert (out / "scan.pdf.pdf").read_bytes() == camocr.searchable_pdf(scan)
    (out / "scan.pdf.pdf").unlink()
    assert results(out) == wanted


def test_prepare_and_crops(command, photo, pages, tmp_path):
    assert command("prepare", pages, tmp_path / "clean.png")[0] == 0
    assert [camocr.read(tmp_path / name).text for name in ("clean.png", "clean.2.png")] == LINES[:2]
    for level, texts in (("line", LINES), ("char", list("".join(TEXT.split())))):
        assert command("crops", photo, "--output", tmp_path / level, "--level", level)[0] == 0
        index = [json.loads(row) for row in (tmp_path / level / "index.jsonl").read_text().splitlines()]
        assert [row["text"] for row in index] == texts
        assert camocr.read_line(tmp_path / level / index[0]["image"]).text == texts[0]


@pytest.mark.parametrize("method", ["fused", "typographic", "plsl", "smc", "spot"])
@pytest.mark.parametrize("kind", ["photo", "crop", "blank"])
def test_explain_is_one_self_contained_page(command, tmp_path, method, kind):
    image = {"photo": sign(LINES[2:]), "crop": word("Gate 47"), "blank": Image.new("L", (30, 20))}[kind]
    image.save(path := tmp_path / "<b>&.png")
    assert command("explain", path, "--method", method, "--output", tmp_path, *["--crop"] * (kind == "crop"))[0] == 0
    root = html.parse(tmp_path / "index.html")
    sources = root.xpath("//@src | //@href")
    assert len(sources) >= (2 if kind == "blank" else 6) and all(source.startswith("data:image/") for source in sources)
    assert "<b>&.png" in root.findtext(".//h1")


def test_explain_counts_the_characters_of_each_path(command, tmp_path):
    sign().save(path := tmp_path / "sign.png")
    assert command("explain", path, "--output", tmp_path)[0] == 0
    caption = html.parse(tmp_path / "index.html").xpath("string(//p[contains(., 'stand as glyphs')])")
    glyphs, stretches, followed = map(int, re.findall(r"\d+", caption))
    assert glyphs > stretches + followed and glyphs + stretches + followed == len("".join("".join(LINES).split()))


def test_evaluate(command, tmp_path, page):
    sign().save(tmp_path / "sign.png")
    word("Market").save(tmp_path / "word.png")
    sign(ink=255, ground=0).point(lambda v: 255 * (v > 127)).save(tmp_path / "ink.png")
    cells = [char.quad.tolist() for char in camocr.read_line(word("Market")).chars]
    chars = [{"text": char.text, "box": char.box} for char in page.chars]
    chars[0] |= {"text": "X", "ligature": 1}
    rows = [
        {"image": "word.png", "text": "MARKET!", "cells": cells},
        {"image": "word.png", "text": "Marker"},
        {
            "image": "sign.png",
            "regions": [{"text": line.text, "quad": line.quad.tolist()} for line in page.lines],
            "chars": chars,
        },
        {"image": "sign.png", "mask": "ink.png"},
    ]
    (tmp_path / "truth.jsonl").write_text("\r\n\r\n".join(map(json.dumps, rows)), "utf-16")
    status, output, _ = command("evaluate", tmp_path, "--format", "json", "--output", tmp_path / "report")
    figures = json.loads(output)
    wanted = {
        "word_acc": 0.5,
        "cer": 1 / 12,
        "cut_f": 1,
        "text_f": 1,
        "box_f": 1,
        "ligature_acc": 1,
        "char_acc": 1 - 1 / len(chars),
    }
    assert status == 0 and {name: figures[name] for name in wanted} == pytest.approx(wanted, abs=1e-4)
    assert figures["mask_f"] > 0.8
    assert html.parse(tmp_path / "report" / "index.html").xpath("//p/text()")[1] == "True: Marker\nRead: Market"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("{", "line 1"),
        ('{"text": "a"}', "no 'image'"),
        ('{"image": "a.png", "text": 4}', "string"),
        ('{"image": "a.png", "text": "a"}', "no such file"),
    ],
)
def test_evaluate_names_what_is_wrong_with_the_truth(command, tmp_path, row, cause):
    (tmp_path / "truth.jsonl").write_text(row)
    status, _, errors = command("evaluate", tmp_path)
    assert status == 1 and cause in errors
