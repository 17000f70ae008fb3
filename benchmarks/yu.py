"""The measures of Yu et al.'s experiments, on simulated cards."""

from collections import Counter

import numpy as np

import camocr
from camocr.evaluation.measures import match_boxes
from camocr.methods import typographic
from camocr.methods.toolkit import Toolkit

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


def card_figures(cards, pure, ligatures=None):
    """Shares by name, and each card's ligatures. An ablation passes those in, so that it is judged on the same."""
    tally, toolkit, all_groups = Counter(), Toolkit(pure=pure), []
    for number, card in enumerate(cards):
        chars, groups = camocr.read(card.pixels, method="typographic", pure=pure).chars, []
        boxes = np.array([char.box for char in chars]).reshape(-1, 4)
        matches = match_boxes(np.array([char.box for char in card.chars]), boxes)
        read = [k is not None and chars[k].text == char.text for char, k in zip(card.chars, matches, strict=True)]
        tally.update({"recognition": sum(read), "of recognition": len(read)})
        tally.update({"boxes": 2 * sum(k is not None for k in matches), "of boxes": len(read) + len(chars)})
        for line in (
            () if ligatures else typographic.cut_lines(typographic.find_layout(card.pixels, toolkit), toolkit, 1)
        ):
            for held, stopped in zip(members(line, card), line.ligatures, strict=True):
                if len(held):
                    name = "ligatures stopped" if len(held) > 1 else "singles passed"
                    tally.update({name: int(stopped == (len(held) > 1)), f"of {name}": 1})
                    groups += [held] * (len(held) > 1)
        all_groups.append(groups := ligatures[number] if ligatures else groups)
        tally.update({"segmentation": sum(all(matches[k] is not None for k in held) for held in groups)})
        tally.update({"of segmentation": len(groups), "touching": sum(map(len, groups)), "of touching": len(read)})
    return {name: tally[name] / tally[f"of {name}"] for name in tally if tally[f"of {name}"]}, all_groups
