"""Each kernel beside a library that does the same job, or beside the plain reference of the tests."""

import cc3d
import cv2
import numpy as np
import plain
import pytest
from scipy import ndimage
from scipy.spatial import cKDTree
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC

import camocr
from camocr._ext.base.svm import Svm
from camocr._ext.cut.paths import trace_path
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.ink.threshold import candidate_ink
from camocr._ext.lines.features import WINDOW_SIZE, windows
from camocr._ext.lines.strip import resample
from camocr._ext.read.decoding import SITE, decode_sites
from camocr.layout.links import out_length_neighbours
from camocr.methods.fused.finding import find_ink, read_lines
from camocr.methods.toolkit import Toolkit
from camocr.segment.candidates import best_cuts, cut_candidates
from camocr.training.fit.export import compiled_mlp, network_input, svm_arrays

cv2.setNumThreads(1)
BATCH = 24


def contenders(*names):
    return pytest.mark.parametrize("name", ["camocr", *names])


@pytest.fixture(scope="module")
def reading(cards):
    return max(read_lines(find_ink(cards[0].pixels, toolkit := Toolkit()), toolkit), key=len)


@contenders("OpenCV")
def test_pyramid(compare, cards, name):
    def with_opencv():
        level = cv2.cvtColor(cards[0].pixels, cv2.COLOR_RGB2GRAY)
        while min(level.shape) >= 16:
            level = cv2.resize(level, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)

    compare("grey and pyramid", name, with_opencv if name == "OpenCV" else lambda: Pyramid(cards[0].pixels))


@contenders("OpenCV")
def test_threshold(compare, cards, name):
    grey = Pyramid(cards[0].pixels).grey
    options = 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, 25, 12
    compare(
        "local threshold",
        name,
        lambda: candidate_ink(grey) if name == "camocr" else cv2.adaptiveThreshold(grey, *options),
    )


@contenders("OpenCV", "cc3d", "SciPy")
@pytest.mark.parametrize("kind", ["cards", "cards with specks", "dense noise"])
def test_label(compare, cards, kind, name):
    adaptive = 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, 31, 10
    inks = {
        "cards": [camocr.binarize(card.pixels) for card in cards],
        "cards with specks": [cv2.adaptiveThreshold(Pyramid(card.pixels).grey, *adaptive) > 0 for card in cards],
        "dense noise": [np.random.default_rng(0).random((1200, 1600)) < 0.5],
    }[kind]
    label = {
        "camocr": camocr.label,
        "OpenCV": lambda ink: cv2.connectedComponents(ink.view(np.uint8)),
        "cc3d": lambda ink: cc3d.connected_components(ink, connectivity=8),
        "SciPy": lambda ink: ndimage.label(ink, np.ones((3, 3))),
    }[name]
    compare(f"label {len(inks)} × 1600×1200, {kind}", name, lambda: [label(ink) is None for ink in inks])


@contenders("cKDTree")
def test_neighbours(compare, name):
    rng = np.random.default_rng(0)
    corners = np.mgrid[:100, :100].reshape(2, -1).T[:, ::-1] * (16, 34) + rng.uniform(0, 4, (10_000, 2))
    boxes = np.hstack([corners, corners + rng.uniform((6, 12), (13, 20), (10_000, 2))]).astype(np.float32)
    centres = (boxes[:, :2] + boxes[:, 2:]).astype(float) / 2
    work = (lambda: out_length_neighbours(boxes)) if name == "camocr" else lambda: cKDTree(centres).query(centres, 3)
    compare("two neighbours of 10,000 boxes", name, work)


@contenders("OpenCV")
def test_resampling(compare, cards, reading, name):
    pyramid, frames = Pyramid(cards[0].pixels), reading.frames
    xs, ys = (frames[:, k, None] + frames[:, k + 2, None] * np.linspace(-0.86, 0.86, 32, dtype="f") for k in (0, 1))
    work = (lambda: resample(pyramid, frames)) if name == "camocr" else lambda: cv2.remap(pyramid.grey, xs, ys, 1)
    compare("resample a line", name, work, 200)


def test_features(compare, reading):
    strip = reading.strip
    compare("features of a line", "camocr", lambda: windows(strip, np.arange(0, len(strip) // 2, 3)), 200)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@contenders("scikit-learn")
@pytest.mark.parametrize("hidden", [(192, 128), (768, 384)])
def test_mlp(compare, reading, hidden, name):
    strip = reading.strip
    features = windows(strip, np.arange(340) % (len(strip) // 2))
    assert features.shape[1] == WINDOW_SIZE
    estimator = MLPClassifier(hidden, max_iter=3, random_state=0).fit(
        floats := network_input(features), np.arange(340) % 170
    )
    network, batch, floats = compiled_mlp(estimator), features[:BATCH], floats[:BATCH]
    work = (lambda: network.logits(batch)) if name == "camocr" else lambda: estimator.predict_proba(floats)
    compare(f"MLP {hidden}, {BATCH} windows", name, work, 200)


@contenders("scikit-learn")
def test_svm(compare, name):
    features = np.random.default_rng(0).normal(0, 0.3, (800, 35)).astype(np.float32)
    estimator = SVC(gamma=0.5).fit(features, features[:, 0] * features[:, 1] > 0)
    decide = Svm(*svm_arrays(estimator, "").values()).margins if name == "camocr" else estimator.decision_function
    compare(f"SVM of {len(estimator.support_)} vectors, {BATCH} pieces", name, lambda: decide(features[:BATCH]), 200)


def test_decoding(compare):
    rng, sites, language = np.random.default_rng(0), np.zeros(40, SITE), Toolkit().networks.language
    sites["column"], sites["boundary"], sites["count"] = 13 * np.arange(40), 1, 3
    sites["labels"], sites["chances"] = rng.integers(62, size=(40, 6)), (0.8, 0.15, 0.05, 0, 0, 0)
    compare("decode 40 sites", "camocr", lambda: decode_sites(language, sites), 200)


@contenders("the plain reference")
@pytest.mark.parametrize("kernel", ["profiles", "DP table", "PLSL"])
def test_cutting(compare, reading, kernel, name):
    grey = np.ascontiguousarray(reading.strip.T[:, :200])
    ink, scores = grey < grey.mean() - grey.std(), np.random.default_rng(0).random((30, 8), np.float32)
    own, reference = {
        "profiles": (
            lambda: cut_candidates(ink, grey),
            lambda: [plain.validity(row) for row in plain.profiles(ink, grey)],
        ),
        "DP table": (lambda: best_cuts(scores), lambda: plain.best_mean_by_table(scores)),
        "PLSL": (
            lambda: [trace_path(ink.view(np.uint8), start, 4) for start in range(5, 195, 10)],
            lambda: [plain.clear_path(ink, start, 4) for start in range(5, 195, 10)],
        ),
    }[kernel]
    compare(kernel, name, own if name == "camocr" else reference)
