"""The two methods for crops on simulated words, and what each of their steps earns."""

from functools import partial

import numpy as np
import pytest
from engines import engine
from scenery import require_held_out_fonts, simulated_crops

import camocr
from camocr._ext.plsl.word_pieces import SeparatedWord
from camocr.detect import smc as extraction
from camocr.detect.strokes import stroke_response
from camocr.evaluation.measures import cut_ratios, edit_distance
from camocr.methods import smc
from camocr.methods.smc import by_recognition
from camocr.segment import log_gabor
from camocr.segment import plsl as separation

WORDS = 400


@pytest.fixture(scope="module")
def crops():
    require_held_out_fonts()
    return {
        "level": simulated_crops(WORDS),
        "turned": simulated_crops(WORDS, turned=True),
        "Chinese": simulated_crops(WORDS, ideographic=True),
    }


def cut_f(crops, lines):
    right, total = np.sum([cut_ratios(c.cells, line.chars)["cut_f"] for c, line in zip(crops, lines, strict=True)], 0)
    return right / total


def cer(crops, texts):
    pairs = [
        (crop.text.lower(), "".join(filter(str.isalnum, text)).lower()) for crop, text in zip(crops, texts, strict=True)
    ]
    return sum(edit_distance(*pair) for pair in pairs) / sum(len(truth) for truth, _ in pairs)


def plsl_figures(crops, pure=True):
    reader = camocr.Reader(method="plsl", pure=pure)
    cut = reader.segment_line if pure else reader.read_line  # pure, the labels change no cut
    return {kind: round(float(cut_f(own, [cut(c.pixels) for c in own])), 3) for kind, own in crops.items()}


def smc_figures(crops, pure=True):
    reader = camocr.Reader(method="smc", pure=pure)
    lines = [reader.read_line(crop.pixels) for crop in crops["level"]]
    figures = {"cer": cer(crops["level"], [line.text for line in lines]), "cut_f": cut_f(crops["level"], lines)}
    return {name: round(float(figure), 3) for name, figure in figures.items()}


def test_plsl(report, crops):
    report(f"Sharma et al., cut_f, pure: {(figures := plsl_figures(crops))}")
    latin = {kind: crops[kind] for kind in ("level", "turned")}
    report(f"Sharma et al., cut_f, with the default method: {plsl_figures(latin, False)}")
    assert figures["level"] >= 0.88 and figures["turned"] >= 0.77 and figures["Chinese"] >= 0.85


def test_smc(report, crops):
    report(f"Mancas-Thillou and Gosselin, pure: {(figures := smc_figures(crops))}")
    report(f"Mancas-Thillou and Gosselin, with the default classifiers: {smc_figures(crops, False)}")
    assert figures["cer"] <= 0.2


def test_smc_before_another_engine(report, crops):
    reader, read, words = camocr.Reader(method="smc"), engine("Tesseract", True), crops["level"]
    alone, helped = (cer(words, [read(way(c.pixels)) for c in words]) for way in (np.asarray, reader.prepare_line))
    report(f"Mancas-Thillou and Gosselin, Tesseract's cer: {alone:.3f} alone, {helped:.3f} after prepare_line")
    assert helped <= alone - 0.025


class StageOne(SeparatedWord):
    def pieces(self):
        return super().pieces(np.flatnonzero(self.crossings == 0).tolist())


class EveryPath(SeparatedWord):
    def pieces(self):
        return super().pieces(range(len(self.kinds)))


def _fixed(angle=None, ideographic=None):
    return lambda ink, _angle, _script, *placing: SeparatedWord(ink, angle, ideographic, *placing)


PLSL_ABLATIONS = {
    "enlarging": (separation, "WORKING_SIDE", 1),
    "the direction": (separation, "SeparatedWord", _fixed(angle=0)),
    "stage II": (separation, "SeparatedWord", StageOne),
    "the table, but the paper's even cuts": (separation, "SeparatedWord", partial(SeparatedWord, evenly=True)),
    "the choice among paths": (separation, "SeparatedWord", EveryPath),
    "the pitch of ideographs": (separation, "SeparatedWord", _fixed(ideographic=False)),
}


@pytest.mark.parametrize("step", PLSL_ABLATIONS)
def test_plsl_without_a_step(report, monkeypatch, crops, step):
    monkeypatch.setattr(*PLSL_ABLATIONS[step])
    report(f"Sharma et al., cut_f, pure, without {step}: {plsl_figures(crops)}")


def _without_grey(grey, masks):
    return [*stroke_response(grey, masks)[:2], -np.inf]


def _within_the_mask(grey, masks):
    return np.divide(stroke_response(grey, masks), [mask.mean() + 1e-6 for mask in masks])


SMC_ABLATIONS = {
    "enlarging": [(extraction, "WORKING_SIDE", 1)],
    "the colour hypotheses": [(smc, "colour_hypotheses", lambda *_: [])],
    "the grey hypothesis": [(smc, "stroke_response", _without_grey)],
    "evening the colours' light": [(extraction, "_evenly_lit", np.ascontiguousarray)],
    "clearing the clusters of noise": [(extraction, "without_noise", lambda mask: mask.view(bool))],
    "the whole image in the response's mean": [(smc, "stroke_response", _within_the_mask)],
    "the paper's choice, but by recognition": [(smc, "_by_response", smc._by_recognition)],
    "the handicaps on R": [(extraction, "MERGING", 0), (extraction, "NEARER", 0)],
    "the phase cuts": [(log_gabor, "PARTED", -1)],
    "five of the six bandwidths": [(log_gabor, "BANDWIDTHS", (0.3,))],
    "fusing": [(by_recognition, "FUSING", 9)],
}


@pytest.mark.parametrize("step", SMC_ABLATIONS)
def test_smc_without_a_step(report, monkeypatch, crops, step):
    for patch in SMC_ABLATIONS[step]:
        monkeypatch.setattr(*patch)
    report(f"Mancas-Thillou and Gosselin, pure, without {step}: {smc_figures(crops)}")
