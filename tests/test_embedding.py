"""camocr inside another engine, the examples, and the code in the docs."""

import doctest
import importlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from drawn import CARD, LINES, ROOT, TEXT, encoded, sign, turned, word
from sklearn.linear_model import LogisticRegression
from sklearn.svm import LinearSVC

import camocr

EXAMPLES = ROOT / "examples"


def run_example(name, *arguments):
    return subprocess.check_output([sys.executable, EXAMPLES / name, *arguments], text=True)


class ByWidth:
    """Knows one narrow character, and calls anything wider no character."""

    classes = ("|", "")

    def __call__(self, images):
        narrow = np.isin((images < 128).any(1).sum(1), range(2, 11))
        return np.column_stack([narrow, ~narrow]) * 1.0


@pytest.mark.parametrize("estimator", [LogisticRegression(C=100), LinearSVC()])
def test_a_scikit_learn_classifier_labels_the_characters(estimator):
    lines = [camocr.segment_line(word("A K X 4 7", size)) for size in range(24, 60, 4)]
    images = np.concatenate([camocr.character_images(line) for line in lines])
    estimator.fit(images.reshape(len(images), -1) / 255, list("ΔЖΨ47") * len(lines))
    line = camocr.read_line(turned(word("X4K A7"), 20), recognizer=camocr.SklearnRecognizer(estimator))
    assert line.text == "Ψ4Ж Δ7" and line.chars[0].alternatives


def test_a_recognizer_steers_the_cuts():
    assert len(camocr.read_line(word("HH")).chars) == 2
    assert camocr.read_line(word("HH"), recognizer=ByWidth()).text == "||||"


def test_a_recognizer_s_answer_is_checked():
    class Wrong(ByWidth):
        def __call__(self, images):
            return np.ones((len(images), 5))

    with pytest.raises(camocr.CamocrError, match="must return probabilities of shape"):
        camocr.read_line(word("HH"), recognizer=Wrong())


@pytest.mark.slow
def test_an_outside_extension_calls_the_kernels(tmp_path, monkeypatch):
    shutil.copy(ROOT / "tests" / "outside" / "outside.pyx", tmp_path)
    (tmp_path / "setup.py").write_text(
        "from Cython.Build import cythonize\nfrom setuptools import Extension, setup\n"
        f"extension = Extension('outside', ['outside.pyx'], [{camocr.get_include()!r}], extra_compile_args=['-O0'])\n"
        f"setup(ext_modules=cythonize([extension], include_path=[{str(Path(camocr.__file__).parents[1])!r}]))\n"
    )
    subprocess.run([sys.executable, "setup.py", "-q", "build_ext", "-i"], cwd=tmp_path, check=True)
    monkeypatch.syspath_prepend(tmp_path)
    ink = np.tile(np.array([1, 1, 0, 1, 1, 0, 0, 0, 0, 1, 1, 0], np.uint8), (4, 1))
    found = importlib.import_module("outside").survey(ink, 255 * (1 - ink))
    assert found == (3, (4 * ink[0]).tolist(), [1, 0, 1], pytest.approx([1, 1, 4], abs=1e-3), [0, 2], [2] * 4, -3, -2)


@pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Tesseract")
def test_tesseract_with_camocr_in_front(tmp_path):
    turned(sign(ink=230, ground=60), 140).save(tmp_path / "sign.png")
    assert run_example("tesseract_in_front.py", tmp_path / "sign.png").split() == TEXT.split()


def test_frames_of_a_video(tmp_path):
    first, *rest = (sign([line + " " * 20]).crop((0, 0, 400, 96)) for line in (LINES[0], LINES[0], LINES[1]))
    first.save(tmp_path / "clip.tif", save_all=True, append_images=rest)
    assert run_example("video_frames.py", tmp_path / "clip.tif").splitlines() == [f"0: {LINES[0]}", f"2: {LINES[1]}"]


def test_the_service(monkeypatch):
    from fastapi.testclient import TestClient

    monkeypatch.syspath_prepend(EXAMPLES)
    service = importlib.import_module("service")
    client, served = TestClient(service.app), []
    assert client.post("/read", content=encoded(sign())).json()["text"] == TEXT
    assert client.post("/read", content=b"words").status_code == 422
    assert client.post("/read", content=iter([bytes(service.MOST_BYTES), b"!"])).status_code == 413
    monkeypatch.setattr(service.uvicorn, "run", lambda app, host, port: served.append(host))
    service.main([])
    assert served == ["127.0.0.1"]


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda path: path.name
)
def test_the_docs_examples_run_and_their_links_lead_somewhere(path, tmp_path, monkeypatch):
    (tmp_path / "examples").mkdir()
    shutil.copy(CARD, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = path.read_text("utf-8")
    examples = doctest.DocTestParser().get_doctest(text.replace("```", ""), {}, path.name, str(path), 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0
    assert [link for link in re.findall(r"\]\(([^)#:]+)[)#]", text) if not (path.parent / link).exists()] == []
