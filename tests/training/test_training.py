"""Options, model files and training."""

import json
import re
import string
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from drawn import ROOT, ideographs, meter, needs_faces, noisy, sign, word
from hypothesis import given
from PIL import ImageFont
from scipy import ndimage
from strategies import seeds

import camocr
from camocr._ext.crops.attempts import ATTEMPTS
from camocr._ext.crops.contest import Contest
from camocr._ext.crops.crop import Crop
from camocr.alphabet import SHAPES
from camocr.evaluation.measures import edit_distance
from camocr.methods.fused.finding import candidates_of, find_ink
from camocr.methods.toolkit import Toolkit
from camocr.models.library import NAMES, SHIPPED, Library
from camocr.models.store import load_arrays, load_shipped
from camocr.training.fit.fitting import Schedule, fit_streamed
from camocr.training.fit.truths import right_letters
from camocr.training.shipped import CLASSES, RECIPES
from camocr.training.simulate.blocks import Stock
from camocr.training.simulate.corpus import Corpus
from camocr.training.simulate.crops import Warp
from camocr.training.simulate.faces import Face
from camocr.training.simulate.fonts import FontLibrary, Fonts
from camocr.training.simulate.lines import DISPLAYS, LineSimulator
from camocr.training.simulate.pages import page_of
from camocr.training.simulate.scenes import SceneSimulator
from camocr.training.simulate.strangers import Strangers, lettering_of
from camocr.training.simulate.surfaces import Surfaces
from camocr.training.simulate.text import Writer
from camocr.training.simulate.vocabulary import invented_vocabulary

DEJAVU = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
GREEK = "αβγδεζηθικλμνξοπρστυφχψω"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "best"}, "choose one of fused"),
        ({"metod": "fused"}, "no option 'metod'"),
        ({"effort": "slow"}, "choose one of fast, normal, best"),
        ({"effort": ["fast"]}, "choose one of fast"),
        ({"charset": "12ש"}, "'ש'.*does not know"),
        ({"charset": ""}, "empty"),
        ({"charset": 12}, "a string"),
        ({"language_prior": "no"}, "True or False"),
        ({"channel_order": "cmyk"}, "rgb or bgr"),
        ({"max_pixels": 0}, "max_pixels"),
        ({"model": "nowhere"}, "does not exist"),
        ({"lexicon": []}, "no words"),
        ({"lexicon": [1]}, "list of words"),
        ({"recognizer": len}, "classes"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(camocr.CamocrError, match=cause):
        camocr.read(sign(), **options)


def test_the_shipped_models_are_small_and_each_has_a_recipe():
    assert {path.stem for path in SHIPPED.glob("*.npz")} == set(NAMES) == set(RECIPES)
    assert sum(path.stat().st_size for path in SHIPPED.rglob("*.npz")) < 30_000_000


def use(folder):
    for method in ("fused", "typographic", "smc"):
        camocr.read_line(word("Market"), model=folder, method=method)
    for language in ("de", "fr", "pl", "hu", "el", "uk"):
        camocr.read(sign(), model=folder, languages=[language])
    camocr.read_line(word("Market", 8), model=folder, effort="best")
    camocr.read_line(meter("45202"), model=folder)
    camocr.segment_line(word("Market"), model=folder)
    camocr.read(np.pad(ideographs(4), 60, "edge"), model=folder, languages=["zh"])
    camocr.spot(word("K"), "K", model=folder, height=28)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("damage", ["shape", "missing", "type"])
def test_a_damaged_model_is_refused(name, damage, tmp_path):
    arrays = load_arrays(SHIPPED / f"{name}.npz")
    optional = {"spelling"} if (name, damage) == ("latin", "missing") else set()  # stored folders have its words alone
    key = max(arrays.keys() - optional, key=lambda key: arrays[key].size)
    changed = {
        "shape": {key: arrays[key][:-1, ...][..., :-1]},
        "missing": {},
        "type": {key: arrays[key].astype("U1")},
    }
    np.savez(tmp_path / f"{name}.npz", **{k: v for k, v in arrays.items() if k != key}, **changed[damage])
    with pytest.raises(camocr.CamocrError, match=f"{name}.npz is damaged"):
        use(tmp_path)


def test_a_newer_truncated_or_pickled_model_is_refused(tmp_path):
    path = tmp_path / "quick.npz"
    for arrays, cause in (
        ({"format_version": 99}, "newer.*upgrade"),
        ({"format_version": np.array([1], object)}, "damaged"),
    ):
        np.savez(path, **arrays)
        with pytest.raises(camocr.CamocrError, match=cause):
            camocr.Reader(model=tmp_path)
    path.write_bytes((SHIPPED / "quick.npz").read_bytes()[:5000])
    with pytest.raises(camocr.CamocrError, match="damaged"):
        camocr.Reader(model=tmp_path)


def test_a_model_of_format_1_still_reads():
    assert camocr.read_line(word("2048"), model=ROOT / "tests" / "data" / "model-1").text == "2048"


def test_a_stored_network_for_words_is_deaf_to_what_was_padding_then(tmp_path):
    arrays, pixels = load_arrays(SHIPPED / "glyph_words.npz"), noisy(sign())
    del arrays["words_features"]
    results = []
    for weight in (0, -127):
        arrays["words_weights0"] = np.where(np.arange(64)[:, None] < 46, arrays["words_weights0"], np.int8(weight))
        np.savez(tmp_path / "glyph_words.npz", **arrays)
        results.append([(one.text, one.probability) for one in camocr.read(pixels, model=tmp_path).words])
    assert results[0] == results[1] and len(results[0]) == 10


def test_fitting_resumes_to_the_same_weights(tmp_path):
    def draw(index, rng):
        if index == stop:
            raise KeyboardInterrupt
        features = rng.integers(64, size=(64, 8), dtype=np.uint8)
        return features, features[:, 0] > 30

    def fit(folder):
        return fit_streamed(tmp_path / folder / "net", Schedule((8,), 4, batch=16), np.array([False, True]), draw, 5)

    stop = 2
    with pytest.raises(KeyboardInterrupt):
        fit("resumed")
    stop = 0  # a run that started again would stop at once
    resumed = fit("resumed")
    stop = None
    assert np.array_equal(resumed.coefs_[0], fit("whole").coefs_[0])


def small_corpus(folder):
    fonts = FontLibrary([Face()])
    return Corpus(folder, 3, 2, 25, lambda: Fonts.all_from(fonts), lambda: invented_vocabulary(string.ascii_lowercase))


def test_codes_and_source_have_no_fixed_formats():
    writer = Writer(invented_vocabulary("ab"), 0)
    for write in (writer.serial, writer.plate, writer.source):
        assert len({re.sub("[A-Z]", "A", re.sub(r"\d", "9", re.sub("[a-z]+", "a", write()))) for _ in range(300)}) > 150


@pytest.mark.parametrize("look", ["till", "copy"])
def test_a_look_puts_its_ink_where_its_truth_says(look, tmp_path):
    corpus = small_corpus(tmp_path)
    simulator = LineSimulator(corpus.fonts, Writer(corpus.vocabulary, 0), np.random.default_rng(0))
    photos = [photo for photo in (simulator.any_of({look: 1}) for _ in range(20)) if len(photo.text) > 3]
    for photo in photos:
        row = photo.pixels[round(photo.middle) : round(photo.middle + photo.cap / 2)].mean(0)
        left, right = round(photo.extents[0, 0]), round(photo.extents[-1, 1])
        dips = ndimage.grey_closing(row, round(photo.cap)) - row  # a shadow may lie on the margin
        assert dips[left:right].mean() > 2 * np.median(dips[:left])
    assert len(photos) > 10


def test_the_simulator_is_seeded(tmp_path):
    first, second = (small_corpus(tmp_path / name).shard(1) for name in "ab")
    assert all(np.array_equal(a.pixels, b.pixels) and a.text == b.text for a, b in zip(first, second, strict=True))


@pytest.mark.slow
def test_the_recipes_make_models_that_load(tmp_path):
    from camocr.models.store import save_arrays
    from camocr.training.fit import marks, points, proportions, smc, strip_networks, text_filter, typographic
    from camocr.training.fit.language import fit_language

    corpus, schedule = small_corpus(tmp_path), Schedule((16,), 2, batch=32)
    swapped = replace(corpus, first_shard=11, writer=proportions.LookAlikeWriter)
    models = {
        "language": fit_language(Writer(corpus.vocabulary, 0), 300),
        "text_filter": text_filter.fit_text_filter(corpus, schedule, 1),
        "scout": strip_networks.fit_scout(corpus, schedule),
        "finder": strip_networks.fit_finder(corpus, schedule),
        "marks": marks.fit_marks(replace(corpus, first_shard=5, writer=marks.MarkWriter), schedule, SHAPES, CLASSES),
        "points": points.fit_points(replace(corpus, first_shard=7, looks=DISPLAYS), corpus, schedule),
        "proportions": proportions.fit_proportions([swapped], [corpus], Toolkit(), schedule),
        "typographic": typographic.fit_typographic(corpus, 3, 80, 40),
        "smc": smc.fit_smc(corpus, [np.asarray(word("ab", mode="RGB", ground="tan"))]),
    }
    for name, arrays in models.items():
        save_arrays(tmp_path / "model" / f"{name}.npz", arrays)
    use(tmp_path / "model")
    assert camocr.read(sign(["Harbour"]), model=tmp_path / "model", method="typographic").text == "Harbour"


def small_mixture(folder):
    """Drawn in one face, which also has other scripts and symbols."""
    hebrew, symbols = lettering_of(DEJAVU, (0x5D0, 0x5EA), "L"), lettering_of(DEJAVU, (0x2600, 0x2660), "S")
    strangers = Strangers([[hebrew]], [symbols], [sign(["&"]).convert("LA")])
    return replace(small_corpus(folder), shards=1, lines_a_shard=48, first_shard=9, load_strangers=lambda: strangers)


@needs_faces
def test_a_simulated_page_knows_where_its_characters_are(tmp_path):
    corpus, rng = small_mixture(tmp_path), np.random.default_rng(0)
    stock, toolkit = Stock(corpus.fonts, Writer(corpus.vocabulary, 0), Surfaces(rng, 3), corpus.strangers), Toolkit()
    right = []
    for page in (page_of(stock, rng) for _ in range(8)):
        found = candidates_of(find_ink(page.pixels, toolkit), toolkit, True)
        for reading in filter(len, found.swept):
            alphanumeric = [chr(found.networks.codes[label]).isalnum() for label in reading.letters["label"]]
            sure = (reading.letters["probability"] > 0.9) & alphanumeric
            right += right_letters(page, found.networks, reading)[sure].tolist()
    assert len(right) > 200 and np.mean(right) > 0.95


@pytest.mark.slow
@needs_faces
def test_the_recipes_for_the_filters_make_models_that_load(tmp_path):
    from camocr.models.store import save_arrays
    from camocr.training.fit import clutter_filters, glyph_lines, retries, seed_filter, unread, word_ends, word_filter

    corpus, schedule = small_mixture(tmp_path), Schedule((16,), 2, batch=32)
    models = {
        "sieve": clutter_filters.fit_sieve(corpus, schedule),
        "chain_filter": clutter_filters.fit_chain_filter(corpus, Toolkit(), schedule),
        "seed_filter": seed_filter.fit_seed_filter(corpus, Toolkit(), schedule),
        "word_filter": word_filter.fit_word_filter(corpus, Toolkit(), schedule),
        "word_ends": word_ends.fit_word_ends(corpus, Toolkit(), schedule),
        "glyph_lines": glyph_lines.fit_glyph_lines(corpus, Toolkit(), schedule),
        "retries": retries.fit_retries(corpus, Toolkit(), schedule),
        "unread": unread.fit_unread(corpus, Toolkit(), schedule),
    }
    for name, arrays in models.items():
        save_arrays(tmp_path / "model" / f"{name}.npz", arrays)
    use(tmp_path / "model")
    assert Toolkit(Library(tmp_path / "model")).unread_network().outputs == 1


@pytest.mark.slow
def test_the_recipes_for_rules_and_insets_make_models_that_load(tmp_path):
    from camocr.models.store import save_arrays
    from camocr.training.fit.insets import InsetWriter, fit_insets, fit_strip_insets
    from camocr.training.fit.rules import fit_rules

    corpus, schedule = small_corpus(tmp_path), Schedule((16,), 2, batch=32)
    with_insets = replace(corpus, first_shard=5, lines_a_shard=100, writer=InsetWriter)
    save_arrays(tmp_path / "model" / "rules.npz", fit_rules(corpus, schedule))
    save_arrays(tmp_path / "model" / "insets.npz", fit_insets(with_insets, Toolkit(), schedule))
    save_arrays(tmp_path / "model" / "strip_insets.npz", fit_strip_insets([with_insets], Toolkit(), schedule))
    assert camocr.read(sign(["Harbour"]), model=tmp_path / "model").text == "Harbour"


@given(seeds)
def test_a_crop_s_warp_has_an_inverse(rng):
    warp = Warp(rng.choice([0, 0.01, -0.015]), rng.uniform(0.6, 2), 0.3, 0.002, 1.5 * np.exp(1j * rng.uniform(0, 6)))
    places = rng.uniform(-50, 50, 9) + 1j * rng.uniform(-10, 10, 9)
    assert np.allclose(warp.back(warp.forward(places)), places)


@pytest.mark.slow
def test_the_recipe_for_crops_makes_a_judge_that_prefers_the_right_reading(tmp_path):
    from camocr.models.store import save_arrays
    from camocr.training.fit.contests import fit_crops

    schedule = Schedule((16,), 30, 0.02, batch=32)
    arrays = fit_crops([small_corpus(tmp_path)], Toolkit(), schedule, schedule)
    save_arrays(tmp_path / "model" / "crops.npz", arrays)
    contest = Contest(Crop(Toolkit(Library(tmp_path / "model")).crop_models, np.asarray(word("Market"))))
    assert contest.attempt(0) and contest.attempt([one.start for one in ATTEMPTS].index("turned over"))
    assert contest.winner == 0 and contest.value > 0.5


@pytest.mark.slow
@pytest.mark.skipif(not DEJAVU.exists(), reason="needs Debian's fonts-dejavu-core")
def test_a_model_for_greek(command, tmp_path):
    charset, folder = GREEK + GREEK.upper() + string.digits, tmp_path / "model"
    assert (
        command("train", "--font", DEJAVU, "--charset", charset, "--output", folder, "--work", tmp_path, "--rounds", 6)[
            0
        ]
        == 0
    )
    writer = Writer(invented_vocabulary(GREEK, 1), 1)
    simulator, wrong, total = SceneSimulator(FontLibrary([Face(DEJAVU)]), writer, np.random.default_rng(1)), 0, 0
    for _ in range(3):
        card = simulator.card((1200, 900), lines=[f"{writer.word().title()} {writer.words()} {k}47" for k in range(7)])
        truth, found = (
            "".join("".join(card.lines).split()),
            "".join(camocr.read(card.pixels, model=folder).text.split()),
        )
        wrong, total = wrong + edit_distance(truth, found), total + len(truth)
    assert wrong < 0.05 * total


@pytest.mark.slow
def test_a_model_from_labelled_crops_alone_holds_all_that_it_needs(command, tmp_path, monkeypatch):
    rng, rows = np.random.default_rng(0), []
    for k in range(30):
        text = "".join(rng.choice(list("AKX47"), rng.integers(1, 5)))
        word(text, 30 + k, *((20, 235), (220, 40))[k % 2], squeeze=-2).save(tmp_path / f"{k}.png")
        rows.append(json.dumps({"image": f"{k}.png", "text": text.translate(str.maketrans("AKX", "ΔЖΨ"))}))
    (tmp_path / "truth.jsonl").write_text("\n".join(rows))
    assert (
        command("train", "--crops", tmp_path, "--output", tmp_path / "model", "--work", tmp_path, "--rounds", 6)[0] == 0
    )
    monkeypatch.setattr("camocr.models.library.SHIPPED", tmp_path / "nowhere")
    assert camocr.read_line(word("X4KA7"), model=tmp_path / "model").text == "Ψ4ЖΔ7"
    assert len(camocr.segment(sign(["AKX47"]), model=tmp_path / "model").chars) == 5


def test_training_refusals(command, tmp_path):
    (font := tmp_path / "own.ttf").write_bytes(ImageFont.load_default(20).font_bytes)
    for arguments, cause in (
        (["--font", font, "--charset", "aЖ"], "no font or crop shows 'Ж'"),
        (["--font", __file__], "cannot open the font"),
        (["--font", tmp_path / "none.ttf"], "no such file"),
        (["--charset", "abc"], "goes with --font"),
    ):
        status, _, errors = command("train", *arguments, "--output", tmp_path / "model", "--work", tmp_path)
        assert status == 1 and cause in errors
    assert "fonts-liberation\n" in command("train", "--list-packages")[1]


def test_the_quick_loader_of_shipped_models_agrees_with_the_careful_one(tmp_path):
    np.savez_compressed(packed := tmp_path / "packed.npz", **load_arrays(SHIPPED / "smc.npz"))
    for path in (*SHIPPED.rglob("*.npz"), packed):
        quick, careful = load_shipped(path), load_arrays(path)
        assert quick.keys() == careful.keys() and all(np.array_equal(quick[name], careful[name]) for name in quick)
    packed.write_bytes((SHIPPED / "smc.npz").read_bytes()[:5000])
    with pytest.raises(camocr.CamocrError, match="damaged"):
        load_shipped(packed)
