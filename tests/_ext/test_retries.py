"""A line is read again where the planner says so, and the judge says which reading stands."""

import numpy as np
import pytest
from drawn import noisy, sign, word

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN
from camocr._ext.read.retries import FIRST_ON_INK, RETRIES, retried, turn_strays
from camocr._ext.read.retry_features import FEATURES
from camocr._ext.read.settling import settle
from camocr._ext.read.tracking import read_track
from camocr.layout.tracks import level_track, rescaled, turned_over
from camocr.methods.fused.finding import candidates_of, find_ink
from camocr.methods.toolkit import Toolkit
from camocr.methods.tuning import Tuning

TURNED_OVER, STOOD_UP, NARROWER, INVERTED, LENGTHENED, REFITTED, LEVELLED = range(RETRIES)
USUAL, ONCE = Toolkit(), Toolkit(tuning=Tuning(retry_price=1))
PYRAMID = Pyramid(noisy(word("Harbour"), 2))
TRACK = read_track(USUAL.networks, PYRAMID, level_track(*PYRAMID.grey.shape[::-1])).track


def text_of(reading):
    return "".join(chr(USUAL.networks.codes[label]) for label in reading.letters["label"])


def network(inputs, *odds, weights=()):
    matrix = np.zeros((inputs, len(odds)), np.int8)
    matrix[list(weights), 0] = 1
    return Mlp([(matrix, np.ones(len(odds), "f"), np.array(odds, "f"))])


@pytest.mark.parametrize(
    ("kind", "track"),
    [
        (TURNED_OVER, turned_over(TRACK)),
        (NARROWER, rescaled(TRACK, pitch=2.3)),
        (INVERTED, TRACK._replace(inverted=True)),
        (REFITTED, TRACK._replace(knots=TRACK.knots + np.array([0, 7, 0, 0], "f"))),
    ],
)
def test_each_retry_mends_its_own_fault(kind, track):
    wrong = read_track(ONCE.networks, PYRAMID, track, align=False)
    row, rival = retried(ONCE.networks, wrong, kind)
    assert text_of(rival) == "Harbour" and rival.score > wrong.score
    assert row.shape == (FEATURES["judge"],) and row.max() <= 63 and row[:RETRIES].nonzero()[0].tolist() == [kind]


@pytest.mark.parametrize(("gain", "verdict", "turned"), [(-20, 9, True), (-20, -9, False), (-60, 9, False)])
def test_a_retry_stands_only_if_both_networks_agree(gain, verdict, turned):
    networks = Toolkit().networks
    planner = network(FEATURES["planner"], gain, -30, weights=[TURNED_OVER])  # whose feature is 40
    networks.retry_with(planner, network(FEATURES["judge"], verdict))
    reading = read_track(networks, PYRAMID, TRACK)
    assert (reading.track.knots[:, DOWN][:, 1] < 0).all() == turned
    assert (text_of(reading) == "Harbour") != turned


def test_a_line_that_goes_against_its_page_is_turned():
    grey = np.asarray(sign())
    first, *others = candidates_of(find_ink(grey, USUAL), USUAL, False).swept
    stray = read_track(ONCE.networks, first.pyramid, turned_over(first.track), align=False)
    assert text_of(stray) != text_of(first)
    turn_strays(USUAL.networks, [stray, *others])
    assert text_of(stray) == text_of(first)


@pytest.mark.parametrize("shape", [(1, 1), (1, 40), (30, 30)])
def test_a_blank_strip_has_features_and_no_typo_lines(shape):
    blank = read_track(ONCE.networks, Pyramid(np.zeros(shape, np.uint8)), level_track(30, 30), align=False)
    assert not len(retried(ONCE.networks, blank, INVERTED)[1])
    assert all(retried(ONCE.networks, blank, kind) is None for kind in range(FIRST_ON_INK, RETRIES))


def test_what_cannot_be_retried_is_refused():
    reading = read_track(ONCE.networks, PYRAMID, TRACK)
    with pytest.raises(ValueError, match="RETRIES"):
        retried(ONCE.networks, reading, RETRIES)
    settle(ONCE.networks, ONCE.settler, [reading])
    with pytest.raises(ValueError, match="settled"):
        retried(ONCE.networks, reading, REFITTED)
    with pytest.raises(ValueError, match="planner"):
        Toolkit().networks.retry_with(network(3, 0, 0), network(FEATURES["judge"], 0))
    with pytest.raises(ValueError, match="both"):
        Toolkit().networks.retry_with(None, network(FEATURES["judge"], 0))
