"""The kernels that lay a crop's tracks and put its line together, against plain references."""

from itertools import pairwise

import numpy as np
import pytest
from drawn import word
from hypothesis import given
from hypothesis import strategies as st
from strategies import greys, seeds

from camocr._ext.base.smoothing import smoothed
from camocr._ext.crops.attempts import ATTEMPTS
from camocr._ext.crops.band import band_track
from camocr._ext.crops.contest import Contest
from camocr._ext.crops.courses import arched_track, straight_track
from camocr._ext.crops.crop import Crop
from camocr._ext.cut.cutting import cut_characters, cut_pieces
from camocr._ext.cut.records import count_runs, open_first, quads_of, rate_words
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.lines.shapes import DOWN, DY, MIDDLE, X, Y
from camocr._ext.read.showing import Signs
from camocr.methods.fused import contest_of
from camocr.methods.toolkit import Toolkit
from camocr.records import CHAR, OPENS_RUN, OPENS_WORD, Records

TOOLKIT = Toolkit()


def plain_band(grey):
    """Its top, bottom and weight."""
    stems = (np.abs(np.diff(grey.astype(int), axis=1)) - 3).clip(0).sum(1)
    nearness = 1 - (2 * (np.arange(len(grey)) + 0.5) / len(grey) - 1) ** 2
    peak = 1 + (np.convolve(stems, [1, 1, 1], "valid") * nearness[1:-1]).argmax() if len(grey) > 2 else 0
    empty = np.flatnonzero(stems <= stems.min() + 0.45 * (stems[peak] - stems.min()))
    top, bottom = max(empty[empty < peak], default=-1) + 1, min(empty[empty > peak], default=len(grey))
    return top, bottom, stems[peak] - stems.min() + 1e-3


@given(seeds, st.integers(1, 30), st.integers(1, 400))
def test_the_band_of_a_crop(rng, height, width):
    grey = (rng.random((height, width)) * rng.integers(0, 256, (height, 1))).astype(np.uint8)
    count = max(width // (3 * height), 2)
    lefts = np.arange(count) * width // count
    tops, bottoms, weights = np.array([plain_band(grey[:, x : x + width // count]) for x in lefts], np.float32).T
    cap = max(np.average(bottoms - tops, weights=weights) / 0.75, 3)
    baseline = smoothed(bottoms.copy(), weights / weights.mean(), 0.01, 6)
    knots = band_track(Pyramid(grey), 0.75).knots
    assert np.allclose(knots[:, DY], cap, atol=0.01) and np.allclose(knots[:, Y] + cap / 2, baseline, atol=0.05)
    assert (np.diff(knots[:, X]) > 0).all()


@given(st.floats(-3, 3), st.floats(30, 300), st.floats(5, 25))
def test_a_straight_track_lies_on_its_axis(angle, length, thickness):
    knots = straight_track((50, 20, angle, length, thickness), 0.8).knots
    along = np.array([np.cos(angle), np.sin(angle)])
    assert np.allclose(
        knots[:, MIDDLE], (50, 20) + np.outer([-1, 1], along) * (length - 0.4 * thickness) / 2, atol=0.01
    )
    assert np.allclose(knots[:, DOWN], 0.8 * thickness * along[::-1] * (-1, 1), atol=0.01)


@given(st.integers(60, 300), st.sampled_from([0.3, 0.55, -0.35]))
def test_an_arc_s_stems_meet_in_its_centre(width, rise):
    knots = arched_track(width, 50, rise).knots.astype(float)
    assert np.isclose(knots[0, Y] - knots[4, Y], 50 * rise, atol=0.01) and np.isclose(knots[4, X], width / 2)
    reach = (width / 2 - knots[:4, X]) / knots[:4, DOWN][:, 0]
    assert np.ptp(knots[:4, Y] + reach * knots[:4, DY]) < 0.1


@given(greys(1, 30), st.booleans())
def test_every_attempt_can_be_made_once_on_any_crop(grey, coloured):
    contest = Contest(Crop(TOOLKIT.crop_models, np.dstack([grey, ~grey, grey // 2]) if coloured else grey))
    made = [contest.attempt(kind) for kind in range(len(ATTEMPTS))]
    assert made[0] and sum(made) == len(contest.readings) and not any(map(contest.attempt, range(-1, len(made) + 1)))
    assert contest.run(0, lambda: None) is contest.readings[contest.winner] and 0 <= contest.value <= 1


def test_a_contest_refuses_what_it_does_not_have():
    contest = Contest(Crop(TOOLKIT.crop_models, np.asarray(word("Market"))))
    for ask in (contest.planner_features, lambda: contest.pieces(0, print), lambda: contest.of_word(0, 1)):
        with pytest.raises(IndexError):
            ask()
    contest.attempt(0)
    for ask in (contest.settle, contest.judge_features, contest.letters, lambda place: contest.of_word(place, 7)):
        for place in (-1, 1):
            with pytest.raises(IndexError):
                ask(place)


def test_pieces_of_a_reading_are_its_own_characters():
    _, reading = contest_of(np.asarray(word("old town hall")), TOOLKIT)
    whole = Records(*cut_characters(TOOLKIT.networks, [reading]))
    pieces = Records(*cut_pieces(TOOLKIT.networks, [(reading, 7, 11), (reading, 3, 3), (reading, 0, 3)]))
    assert "".join(pieces.texts) == "hallold" and pieces.boxes == whole.boxes[7:] + whole.boxes[:3]
    assert pieces.chars["opens"].tolist() == [OPENS_RUN, 0, 0, 0, OPENS_WORD, 0, 0]
    with pytest.raises(IndexError):
        cut_pieces(TOOLKIT.networks, [(reading, 0, 12)])


@given(seeds)
def test_the_languages_that_a_tally_shows(rng):
    having, scripts = rng.random((12, 5)) < 0.3, np.sort(rng.integers(1, 3, 5, np.uint8))
    telling, tally = having & (rng.random((12, 5)) < 0.8), (rng.random(12) * rng.integers(0, 3, 12)).astype(np.float32)
    bits, left, wanted = 1 << np.arange(5, dtype=np.uint64), tally.copy(), [0, 0]
    while tally @ having.any(1) >= 0.7 + 0.1 * tally.sum() and (scores := left @ telling).max() >= 0.7:
        close = scores > scores.max() - 0.35
        best = close & (scripts == scripts[close][-1])
        wanted[int(scores.max() < 1.2 + 0.1 * tally.sum())] |= int(best @ bits)
        left[having[:, best].any(1)] = 0
    assert list(Signs(having @ bits, telling @ bits, scripts).languages(tally, 0.7, 0.1, 1.2, 0.1)) == wanted


@given(seeds, st.integers(0, 30))
def test_the_steps_on_finished_records(rng, count):
    chars = np.zeros(count, CHAR)
    chars["opens"], chars["confidence"] = rng.choice(4, count, p=[0.6, 0.2, 0.1, 0.1]), rng.random(count)
    chars["probability"] = np.where(rng.random(count) < 0.2, -1, rng.random(count))
    bounds, wanted = sorted({0, count, *np.flatnonzero(chars["opens"]).tolist()}), []
    for own in (chars[first:stop] for first, stop in pairwise(bounds)):
        wanted += [own["confidence"].prod() if own["probability"].min() < 0 else own["probability"].min()] * len(own)
    rate_words(chars)
    assert np.allclose(chars["probability"], wanted) and count_runs(chars) == (chars["opens"] >= OPENS_RUN).sum()
    chars["quad"], opens = rng.random((count, 4, 2)), chars["opens"].tolist()
    open_first(chars, 7)
    assert chars["opens"].tolist() == [7, *opens[1:]][:count]
    assert np.array_equal(quads_of(chars), chars["quad"]) and not quads_of(chars).flags.writeable
    if count > 2:
        with pytest.raises(ValueError, match="contiguous"):
            rate_words(chars[::2])
