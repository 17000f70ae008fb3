"""Scores and times every engine on labelled folders, and draws accuracy against time."""

from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import numpy as np
from engines import engine, engine_names

from camocr.evaluation.cases import totals
from camocr.evaluation.measures import text_ratios, word_ratios
from camocr.evaluation.truth import load_truth
from camocr.loading.image import load_image

PICTURE = Path("build/accuracy-and-time.svg")
COLOURS = {"camocr": "#d1495b", "Tesseract": "#6c757d", "PP-OCRv6 tiny": "#30a0c0", "PP-OCRv6 small": "#1d4e89"}
EFFORT_MARKERS = {"": "o", "fast": "<", "best": ">"}
PANELS_A_ROW = 3


class Sample(NamedTuple):
    pixels: np.ndarray
    text: str
    crop: bool


class Score(NamedTuple):
    accuracy: float  # word_f, or word_acc on crops
    ms: float  # the median


def samples_in(folder, most):
    truths = [truth for truth in load_truth(Path(folder)) if truth.text or truth.regions]
    assert truths, f"{folder} has no image with text or regions"
    return [
        Sample(load_image(t.image), t.text or " ".join(region.text for region in t.regions), t.crop)
        for t in truths[:: -(-len(truths) // most)]
    ]


def scores_on(samples):
    """The engines take turns on each image, so that a slow spell of the machine falls on all of them."""
    crop = all(sample.crop for sample in samples)
    readers = {name: engine(name, crop) for name in engine_names(crop)}
    ratios, seconds = {name: [] for name in readers}, {name: [] for name in readers}
    order = np.random.default_rng(0)  # or each effort would find the caches warmed by the one before
    for sample in [samples[0], *samples]:  # the first turn only warms them up
        for name in order.permutation(list(readers)).tolist():
            started = perf_counter()
            text = readers[name](sample.pixels)
            seconds[name].append(perf_counter() - started)
            ratios[name].append(text_ratios(sample.text, text, True) if crop else word_ratios(sample.text, text))
    measure = "word_acc" if crop else "word_f"
    return {name: Score(totals(ratios[name][1:])[measure], 1e3 * np.median(seconds[name][1:])) for name in readers}


def draw(panels, path):
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    columns = min(len(panels), PANELS_A_ROW)
    rows = -(-len(panels) // columns)
    figure = Figure((max(3.1 * columns, 6), 2.3 * rows + 0.6), layout="constrained")
    grid = figure.subplots(rows, columns, sharex=True, squeeze=False).ravel()
    for axes, (title, scores) in zip(grid, panels.items(), strict=False):
        for name, score in scores.items():
            maker, _, effort = name.partition(", ")
            look = {"color": COLOURS[maker], "markersize": 9, "markerfacecolor": "none" if effort else None}
            axes.plot(score.ms, 100 * score.accuracy, EFFORT_MARKERS[effort], label=name, **look)
        axes.set(title=title, xscale="log", ylim=(0, 105))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
    for axes in grid[len(panels) :]:
        axes.remove()
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper center", ncols=len(scores), frameon=False)
    figure.supxlabel("milliseconds for an image, on one thread", fontsize="medium")
    figure.supylabel("words right, %", fontsize="medium")
    path.parent.mkdir(exist_ok=True)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "camocr"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def test_accuracy_against_time(request, report, cards):
    most = request.config.getoption("--most")
    sets = {Path(folder).name: samples_in(folder, most) for folder in request.config.getoption("--truth")} or {
        "simulated cards": [Sample(card.pixels, " ".join(card.lines), False) for card in cards]
    }
    panels = {f"{name}, {len(samples)} images": scores_on(samples) for name, samples in sets.items()}
    for title, scores in panels.items():
        report(f"{title}: " + "; ".join(f"{name} {s.accuracy:.3f} in {s.ms:.1f} ms" for name, s in scores.items()))
    draw(panels, PICTURE)
    report(f"accuracy against time is drawn in {PICTURE}")
