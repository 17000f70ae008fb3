"""The experiments of Yu et al. on simulated cards, and what each step of the typographic method earns."""

import sys
from collections import Counter
from functools import partial

import numpy as np
import pytest
from scenery import require_held_out_fonts, simulated_cards

import camocr
from camocr.detect.global_ink import global_ink
from camocr.evaluation.measures import match_boxes
from camocr.methods import line_ink, typographic
from camocr.methods.toolkit import Toolkit
from camocr.methods.typographic import ligatures, mending

TRACKING = -0.05  # at which about a tenth of the characters touch


def members(line, card):
    """For each glyph of a line, the true characters that have most of their ink in it."""
    rows, columns = np.nonzero(line.ink.glyphs.image)
    xs, ys = (
        line.ink.lines[0]
        .flat.to_photo(columns + 0.5, rows + 0.5)
        .clip(0, np.array(card.owners.shape[::-1]) - 1)
        .astype(int)
        .T
    )
    counts = np.zeros((len(card.chars) + 1, len(line.ligatures)), int)
    np.add.at(counts, (card.owners[ys, xs], line.ink.glyphs.image[rows, columns] - 1), 1)
    return [
        np.flatnonzero((counts[1:].argmax(1) == glyph) & (counts[1:, glyph] > 3))
        for glyph in range(len(line.ligatures))
    ]


def card_figures(cards, pure, known=None):
    """Shares by name, and each card's ligatures. An ablation passes those in, so that it is judged on the same."""
    tally, toolkit, all_groups = Counter(), Toolkit(pure=pure), []
    for number, card in enumerate(cards):
        chars, groups = camocr.read(card.pixels, method="typographic", pure=pure).chars, []
        boxes = np.array([char.box for char in chars]).reshape(-1, 4)
        matches = match_boxes(np.array([char.box for char in card.chars]), boxes)
        read = [k is not None and chars[k].text == char.text for char, k in zip(card.chars, matches, strict=True)]
        tally.update({"recognition": sum(read), "of recognition": len(read)})
        tally.update({"boxes": 2 * sum(k is not None for k in matches), "of boxes": len(read) + len(chars)})
        for line in () if known else typographic.cut_lines(typographic.find_layout(card.pixels, toolkit), toolkit, 1):
            for held, stopped in zip(members(line, card), line.ligatures, strict=True):
                if len(held):
                    name = "ligatures stopped" if len(held) > 1 else "singles passed"
                    tally.update({name: int(stopped == (len(held) > 1)), f"of {name}": 1})
                    groups += [held] * (len(held) > 1)
        all_groups.append(groups := known[number] if known else groups)
        tally.update({"segmentation": sum(all(matches[k] is not None for k in held) for held in groups)})
        tally.update({"of segmentation": len(groups), "touching": sum(map(len, groups)), "of touching": len(read)})
    return {name: tally[name] / tally[f"of {name}"] for name in tally if tally[f"of {name}"]}, all_groups


def shown(figures):
    return ", ".join(f"{name} {share:.1%}" for name, share in figures.items())


@pytest.fixture(scope="module")
def tight_cards():
    require_held_out_fonts()
    return simulated_cards(50, TRACKING)


@pytest.fixture(scope="module")
def pure(tight_cards):
    return card_figures(tight_cards, True)


def test_business_cards(report, tight_cards, pure):
    report(f"Yu et al., pure: {shown(figures := pure[0])}")
    report(f"Yu et al., with the default classifiers: {shown(card_figures(tight_cards, False)[0])}")
    assert min(figures["ligatures stopped"], figures["singles passed"]) >= 0.92
    assert figures["recognition"] >= 0.949  # the paper's
    assert figures["segmentation"] >= 0.89


@pytest.mark.xfail(strict=True, reason="tight italics are cut wrongly; see docs/typographic.md")
def test_segmentation_near_the_paper(pure):
    assert pure[0]["segmentation"] >= 0.95


def _always(answer):
    return lambda glyphs, *_: np.full(len(glyphs.boxes), answer)


ABLATIONS = {
    "flattening the light": (typographic, "global_ink", lambda pyramid, _, light: global_ink(pyramid, False, light)),
    "the noise network": (typographic, "LEAST_ODDS", -1e9),
    "the contrast gate": (sys.modules[global_ink.__module__], "LEAST_CONTRAST", 0),
    "the line-evidence gate": (typographic, "LEAST_EVIDENCE", 0),
    "High against Deep": (typographic, "is_upside_down", lambda _: None),
    "sharpening": (line_ink, "_sharpened", lambda grey: grey),
    "de-slanting": (line_ink, "stem_lean", lambda _: 0),
    "the two SVMs and the templates": (ligatures, "looks_single", _always(True)),
    "any filter, so that all is sliced": (typographic, "find_ligatures", _always(True)),
    "cutting": (typographic, "find_ligatures", _always(False)),
    "the sum, in place of the mean": (typographic, "cut_ligatures", partial(ligatures.cut_ligatures, by_sum=False)),
    "the check table": (mending, "LISTED", {}),
    "mending": (mending, "MARGIN", 2),
    "the deletion of lines": (typographic, "CREDIBLE", -9),
}


@pytest.mark.parametrize("step", ABLATIONS)
def test_without_a_step(report, monkeypatch, tight_cards, pure, step):
    monkeypatch.setattr(*ABLATIONS[step])
    report(f"Yu et al., pure, without {step}: {shown(card_figures(tight_cards, True, pure[1])[0])}")
