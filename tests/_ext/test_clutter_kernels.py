"""The sieve and the chain filter."""

import numpy as np
import pytest
from drawn import LINES, sign
from hypothesis import given
from strategies import greys, seeds

from camocr._ext.base.mlp import Mlp
from camocr._ext.ink.blobs import describe_blobs, find_blobs, sieve_features
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.ink.sieve import SIEVE_FEATURES
from camocr._ext.lines.chain_filter import CHAIN_FEATURES, ChainFilter
from camocr.methods.toolkit import Toolkit
from camocr.methods.tuning import Tuning

SIDE, TILE = 8, 32


def busy(rng):
    """Text, and specks of several sizes beside it."""
    specks = np.kron(rng.integers(0, 256, (50, 110), np.uint8), np.ones((3, 3), np.uint8))
    specks[:80] = np.asarray(sign(LINES, 16).crop((0, 0, 330, 80)))
    return Pyramid(specks)


def plain_patch(pyramid, blob):
    level = blob["layer"] // 2
    x0, y0, x1, y1 = blob["box"].astype(int) >> level
    size = min(max(x1 - x0, y1 - y0), 3 * min(x1 - x0, y1 - y0) + 4)
    coarser = min(max(int(np.ceil(np.log2(size / SIDE))), 0), len(pyramid) - 1 - level)
    x, y = (int(np.floor(middle / 2**coarser + 0.5)) for middle in ((x0 + x1) / 2, (y0 + y1) / 2))
    greys = np.pad(pyramid.level(level + coarser), 2 * SIDE, "edge")[y + 12 : y + 20, x + 12 : x + 20].astype(int)
    ink = greys - greys.min() if blob["layer"] % 2 else greys.max() - greys
    return 40 * ink / (np.ptp(ink) + 1)


@given(greys(1, 70))
def test_the_sieve_sees_the_grey_round_each_component(instruction_set, grey):
    pyramid = Pyramid(grey)
    features, (blobs, _) = sieve_features(pyramid), describe_blobs(pyramid)
    assert features.shape == (len(blobs), SIEVE_FEATURES) and features.max(initial=0) <= 63
    for row, blob in zip(features, blobs, strict=True):
        assert np.abs(row[: SIDE * SIDE].reshape(SIDE, SIDE) - plain_patch(pyramid, blob)).max() < 2


@pytest.mark.parametrize("seed", range(3))
def test_a_component_needs_less_beside_a_sure_one(seed):
    toolkit, pyramid = Toolkit(), busy(np.random.default_rng(seed))
    every = find_blobs(pyramid, toolkit.text_filter, 0, sieve=toolkit.sieve, mesh=(-1e9, 0, -1e9))
    tiles = (every["box"][:, :2] + every["box"][:, 2:]) // (2 * TILE * 2.0 ** (every["layer"][:, None] // 2))
    near = (np.abs(tiles[:, None] - tiles).max(2) <= 1) & (every["layer"][:, None] == every["layer"])
    by_text = (near & (every["odds"] >= 3)).any(1)
    wanted = every["odds"] >= np.where(by_text, -4, 0)
    assert 0 < (wanted & (every["odds"] < 0)).sum() < (every["odds"] < 0).sum()
    found = find_blobs(pyramid, toolkit.text_filter, 0, sieve=toolkit.sieve, mesh=(0, 3, -4))
    assert found.tobytes() == every[wanted].tobytes()


@pytest.mark.parametrize("seed", range(3))
def test_the_chain_filter_keeps_the_chains_that_its_network_likes_strongest_first(instruction_set, seed):
    toolkit, pyramid = Toolkit(), busy(np.random.default_rng(seed))
    blobs, network = find_blobs(pyramid, toolkit.text_filter, 0.3), toolkit.library.network("chain_filter", 256, 1)
    features, members = ChainFilter(None, vars(toolkit.tuning)).features(pyramid, blobs)
    liked = network.logits(features)[:, 0] >= toolkit.tuning.chain_odds
    chains, _ = toolkit.chain_filter.seeds(pyramid, blobs)
    assert 0 < liked.sum() < len(liked) and (np.diff(chains["strength"]) <= 0).all()
    assert np.sort(chains, order="first")["blobs"].tolist() == [len(members[k]) for k in np.flatnonzero(liked)]


@given(greys(1, 40), seeds)
def test_chains_beyond_their_pyramid_give_features_in_range(instruction_set, grey, rng):
    blobs = describe_blobs(busy(rng))[0][:: rng.integers(20, 400)].copy()
    features, members = ChainFilter(None, vars(Tuning())).features(Pyramid(grey), blobs)
    assert features.shape == (len(members), CHAIN_FEATURES) and features.max(initial=0) <= 63


def test_a_row_of_stems_shows_as_steps_along_its_band():
    grey = np.full((90, 300), 230, np.uint8)
    grey[35:55, 20:280][:, np.arange(260) % 16 < 8] = 30
    blobs = describe_blobs(pyramid := Pyramid(grey))[0]
    features, (members,) = ChainFilter(None, vars(Tuning())).features(pyramid, blobs[blobs["layer"] == 0])
    along, across = features[0, :192].reshape(2, 12, 8)
    assert len(members) == 17 and along[4:9].all() and not along[:3].any() and not along[10:].any()
    assert across[3].all() and not across[4:7].any()


def test_a_network_of_the_wrong_size_is_refused():
    wrong = Mlp([(np.zeros((3, 1), np.int8), np.ones(1, "f"), np.zeros(1, "f"))])
    with pytest.raises(ValueError, match="chain filter"):
        ChainFilter(wrong, vars(Tuning()))
    with pytest.raises(ValueError, match="sieve"):
        find_blobs(Pyramid(np.zeros((1, 1), np.uint8)), Toolkit().text_filter, 0, sieve=wrong)
