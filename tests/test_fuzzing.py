"""Damaged copies of what our own parsers read must load, or be refused with a CamocrError.

CAMOCR_FUZZ_ROUNDS sets the number of copies of each kind, for a longer run.
"""

import contextlib
import json
import os
import random
import re

import numpy as np
import pytest
from drawn import ideographs, sign

import camocr
from camocr.models.library import NAMES, SHIPPED
from camocr.models.store import load_arrays

ROUNDS = int(os.environ.get("CAMOCR_FUZZ_ROUNDS", "60"))
ODD_NUMBERS = [*b"0 -1 1e999 -1e30 NaN 1e-300 2147483648 0.5 70000 null [] {} true".split(), b"9" * 30, b'"x"', b""]
ODD_BYTES = [b"\0", b"\xff", b"\n", b"\t", b'"', b"<", b"&#xd800;", b"\\ud800", b"[", "²".encode()]
IMAGE = sign(["Hi 42", "to go"], 20)


def damaged_copies(content):
    rng = random.Random(0)
    for _ in range(ROUNDS):
        copy = content
        for _ in range(rng.randint(1, 3)):
            values = [found.span() for found in re.finditer(rb'-?[\d.]+|"[^"]*"(:)?', copy) if not found[1]]
            start = rng.randrange(len(copy) + 1)
            if values and rng.random() < 0.75:
                (start, stop), filler = rng.choice(values), rng.choice(ODD_NUMBERS)
            else:
                stop = start + rng.choice([0, 1, 8, 80])
                filler = rng.choice([*ODD_BYTES, b"", copy[start:stop] * 3])
            copy = copy[:start] + filler + copy[stop:]
        yield copy


@pytest.fixture
def photo(tmp_path):
    IMAGE.save(path := tmp_path / "sign.png")
    return path


def test_result_json():
    outcomes = set()
    for content in damaged_copies(camocr.read(IMAGE).to_json().encode()):
        try:
            page = camocr.Page.from_json(content)
        except camocr.CamocrError:
            outcomes.add("refused")
            continue
        for export in (page.to_hocr, page.to_alto, page.to_page_xml, page.to_layout_text, page.to_tsv, page.to_box):
            export().encode()
        assert camocr.Page.from_json(page.to_json()).text == page.text
        outcomes.add("loaded")
    assert outcomes == {"refused", "loaded"}


@pytest.mark.parametrize("kind", ["hocr", "tsv"])
def test_another_engine_s_lines(kind, command, photo, tmp_path):
    statuses, given = set(), tmp_path / f"given.{kind}"
    for content in damaged_copies(getattr(camocr.read(IMAGE), f"to_{kind}")().encode()):
        given.write_bytes(content)
        statuses.add(command("align", photo, given)[0])
    assert statuses == {0, 1}


def test_truth_files(command, photo, tmp_path):
    quad, char = [[20, 16], [70, 16], [70, 40], [20, 40]], {"text": "H", "box": [20, 16, 34, 40]}
    rows = [
        {"image": photo.name, "regions": [{"text": "Hi 42", "quad": quad}], "chars": [char]},
        {"image": photo.name, "text": "Hi", "cells": [quad, quad], "mask": photo.name},
    ]
    statuses = set()
    for content in damaged_copies("\n".join(map(json.dumps, rows)).encode()):
        (tmp_path / "truth.jsonl").write_bytes(content)
        statuses.add(command("evaluate", tmp_path)[0])
    assert statuses == {0, 1}


def test_the_ledger(command, photo, tmp_path):
    arguments, ledger = ("read", photo, "--output", f"{tmp_path}/out/"), tmp_path / "out" / ".camocr-done"
    command(*arguments)
    for content in damaged_copies(ledger.read_bytes()):
        ledger.write_bytes(content)
        assert command(*arguments)[0] == 0


def damaged_array(array, rng):
    choice = rng.integers(5)
    if choice == 0 or not array.size:
        return array.reshape(-1)[: rng.integers(array.size + 1)]
    if choice == 1:
        return array.T if array.ndim > 1 else array[None]
    with np.errstate(all="ignore"):
        if choice == 2:
            return array.astype(rng.choice(["u1", "i8", "f2", "f8", "?"]))
        odd = np.array([0, -1, 127, 2**31 - 1, 1e30, np.nan, np.inf]).astype(array.dtype)
    return np.where(rng.random(array.shape) < (1 if choice == 3 else 0.05), rng.choice(odd), array)


def test_model_folders(tmp_path):
    rng, image, read = np.random.default_rng(0), sign(["Hi 42 több", "Καλημέρα Мир"], 20), 0
    squares = np.pad(ideographs(4), 60, "edge")
    for name in rng.choice([name for name in NAMES if name != "references"], ROUNDS):
        arrays = load_arrays(SHIPPED / f"{name}.npz")
        key = rng.choice(sorted(arrays))
        np.savez(path := tmp_path / f"{name}.npz", **arrays | {key: damaged_array(arrays[key], rng)})
        with contextlib.suppress(camocr.CamocrError):
            method = {"typographic": "typographic", "periphery": "typographic", "smc": "smc"}.get(name, "fused")
            languages = ["zh", "ko"] if name.startswith("cjk") else ["en", "hu", "el", "ru"]
            reader = camocr.Reader(model=tmp_path, method=method, languages=languages)
            (reader.segment_line if name == "ideographs" else reader.read)(squares if "zh" in languages else image)
            read += 1
        path.unlink()
    assert 0 < read < ROUNDS
