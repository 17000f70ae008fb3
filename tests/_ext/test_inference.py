"""The networks, the SVMs and the decoder."""

import os
import subprocess
import sys

import numpy as np
import pytest
from drawn import CARD, ROOT
from hypothesis import given
from hypothesis import strategies as st
from sklearn.neural_network import MLPClassifier
from sklearn.svm import SVC
from strategies import seeds

import camocr
from camocr._ext.base import simd
from camocr._ext.base.svm import Svm, SvmBank
from camocr._ext.read.decoding import SITE, decode_sites
from camocr.alphabet import ALPHABET
from camocr.methods import METHODS
from camocr.methods.toolkit import Toolkit
from camocr.training.fit.export import compiled_mlp, network_input, svm_arrays


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(("inputs", "hidden"), [(63, (120,)), (192, (130, 64))])
def test_the_mlp_agrees_with_scikit_learn(instruction_set, inputs, hidden):
    rng = np.random.default_rng(0)
    labels = rng.integers(10, size=1500)
    features = (
        (rng.integers(-20, 40, (10, inputs))[labels] + rng.normal(0, 25, (1500, inputs))).clip(0, 63).astype("u1")
    )
    estimator = MLPClassifier(hidden, max_iter=10, random_state=0).fit(network_input(features[:1000]), labels[:1000])
    network, wanted = compiled_mlp(estimator), estimator.predict_proba(network_input(features[1000:]))
    odds = np.exp(network.logits(features[1000:]))
    assert (odds.argmax(1) == wanted.argmax(1)).mean() > 0.99
    assert np.abs(odds / odds.sum(1, keepdims=True) - wanted).max() < 0.05
    assert [network.logits(features[:rows]).shape for rows in (0, 1)] == [(0, 10), (1, 10)]


@pytest.mark.parametrize("inputs", [3, 35])
def test_the_svm_agrees_with_scikit_learn(instruction_set, inputs):
    features = np.random.default_rng(0).normal(0, 0.4, (600, inputs)).astype(np.float32)
    estimator = SVC(C=3, gamma=0.9).fit(features[:400], features[:400, 0] * features[:400, 1] > 0)
    svm = Svm(*svm_arrays(estimator, "").values())
    assert np.allclose(svm.margins(features[400:]), estimator.decision_function(features[400:]), atol=2e-3)
    assert svm.margins(features[:0]).shape == (0,)


@given(seeds, st.integers(0, 12))
def test_without_a_prior_the_decoder_takes_each_site_s_best(rng, count):
    sites = np.zeros(count, SITE)
    sites["column"], sites["boundary"], sites["count"] = 16 * np.arange(count), 1, 5
    sites["labels"][:, :5] = np.array([rng.permutation(10)[:5] for _ in sites]).reshape(-1, 5)
    sites["chances"][:, :5] = -np.sort(-rng.dirichlet(np.ones(5), count))
    empty = (np.arange(count) % 4 == 1) & (rng.random(count) < 0.7)
    sites["nothing"], sites["chances"][empty] = empty, 1e-4
    letters = decode_sites(Toolkit(language_prior=False).networks.language, sites)
    assert letters["label"].tolist() == sites["labels"][~empty, 0].tolist()
    assert np.allclose(letters["confidence"], sites["chances"][~empty, 0], atol=1e-3)


@pytest.mark.parametrize("text", ["(12)", "[12]"])
def test_a_doubtful_bracket_pairs_with_the_open_one(text):
    sites = np.zeros(4, SITE)
    sites["column"], sites["boundary"], sites["count"] = 16 * np.arange(4), 1, [1, 1, 1, 2]
    sites["labels"][:3, 0], sites["chances"][:3, 0] = [ALPHABET.index(char) for char in text[:3]], 1
    sites["labels"][3, :2], sites["chances"][3, :2] = [ALPHABET.index(char) for char in ")]"], 0.5
    assert "".join(ALPHABET[label] for label in decode_sites(Toolkit().networks.language, sites)["label"]) == text


@pytest.mark.parametrize(
    ("before", "symbol", "letter", "after", "wanted"),
    [("Sab", "γ", "y", "", "y"), ("Z", "γ", "y", "k", "y"), ("k", "Ω", "Q", "", "Ω"), ("TNF", "α", "a", "", "α")],
)
def test_a_greek_symbol_follows_a_prefix_but_is_no_letter_of_a_word(before, symbol, letter, after, wanted):
    text, place = before + symbol + after, len(before)
    sites = np.zeros(len(text), SITE)
    sites["column"], sites["boundary"], sites["count"] = 16 * np.arange(len(text)), 1, 1
    sites["labels"][:, 0], sites["chances"][:, 0] = [ALPHABET.index(char) for char in text], 1
    sites["count"][place], sites["labels"][place, 1], sites["chances"][place, 1] = 2, ALPHABET.index(letter), 0.003
    assert ALPHABET[decode_sites(Toolkit().networks.language, sites)["label"][place]] == wanted


@pytest.mark.skipif(len(simd.available()) < 2, reason="this processor runs only the portable code")
@pytest.mark.parametrize("method", METHODS)
def test_every_instruction_set_gives_the_same_result(method):
    before, results = simd.selected(), set()
    for name in simd.available():
        simd.select(name)
        results.add(camocr.read(CARD, method=method).to_json())
    simd.select(before)
    assert len(results) == 1


def test_a_variable_forces_the_portable_code():
    program = "from camocr._ext.base import simd; print(simd.selected())"
    environment = os.environ | {"CAMOCR_SIMD": "portable"}
    assert subprocess.check_output([sys.executable, "-c", program], env=environment, text=True) == "portable\n"


@given(seeds, st.integers(1, 40), st.integers(1, 20), st.integers(0, 9))
def test_a_bank_of_svms_follows_its_formula(instruction_set, rng, count, outputs, rows):
    vectors, features = (rng.normal(0, 0.5, (size, 11)).astype("f") for size in (count, rows))
    coefficients, constants = rng.normal(0, 1, (count, outputs)).astype("f"), rng.random(outputs + 1).astype("f")
    wanted = np.exp(-constants[0] * np.square(features[:, None] - vectors).sum(2)) @ coefficients + constants[1:]
    assert np.allclose(SvmBank(vectors, coefficients, constants).margins(features), wanted, atol=1e-3)


@pytest.mark.slow
def test_every_set_of_loops_gives_the_portable_bits(tmp_path):
    source, loops = ROOT / "tests/outside/same_loops.c", ROOT / "camocr/_ext/base"
    subprocess.run(["cc", "-O2", "-ffp-contract=off", f"-I{loops}", source, "-lm", "-o", tmp_path / "same"], check=True)
    assert subprocess.check_output([tmp_path / "same"], text=True).split() == simd.available()[1:]
