"""The papers' methods, whole and stage by stage."""

import pickle

import numpy as np
import pytest
from drawn import CARD, LINES, TEXT, check_result, ideographs, noisy, sign, turned, word
from PIL import Image

import camocr
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.plsl.word_axes import direction_of
from camocr._ext.plsl.word_ink import without_noise
from camocr._ext.plsl.word_pieces import SeparatedWord
from camocr._ext.read.decoding import SITE
from camocr.detect.global_ink import average_size, global_ink, size_filter
from camocr.detect.smc import extract_text, irregularity
from camocr.layout.deskew import skew_angle, split_lines
from camocr.layout.links import link_lines
from camocr.layout.typo_lines import fit_typo_lines, is_upside_down
from camocr.layout.words import word_gaps
from camocr.methods import METHODS, smc, typographic
from camocr.methods.toolkit import Toolkit
from camocr.methods.typographic.mending import mend
from camocr.models.library import Library
from camocr.segment.atoms import find_glyphs
from camocr.segment.log_gabor import phase_cuts, stroke_thickness
from camocr.segment.plsl import segmentation_lines, separate, text_cluster
from camocr.training.simulate.analogies import texture_by_numbers


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("ink", "ground", "angle"), [(20, 235, 0), (230, 50, 25)])
def test_every_method_reads_photographs_and_crops(method, ink, ground, angle):
    reader, image = camocr.Reader(method=method), noisy(turned(sign(ink=ink, ground=ground), angle), 2)
    page = reader.read(image)
    assert page.text == TEXT
    check_result(page, image.shape)
    crop = turned(word("Market", ink=ink, ground=ground), angle)
    assert reader.read_line(crop).text == "Market"
    assert [char.text for char in reader.segment_line(crop).chars] == [""] * 6
    assert len(reader.segment(image).chars) in range(len(page.chars) - 2, len(page.chars) + 3)
    assert camocr.read_line(reader.prepare_line(crop)).text == "Market"
    assert 0.05 < reader.binarize(crop).mean() < 0.3


@pytest.mark.parametrize("method", METHODS)
def test_a_charset_drops_no_character(method):
    line = camocr.read_line(word("O4B6"), method=method, charset="0123456789")
    assert line.text == "0486"
    assert all(text.isdigit() for char in line.chars for text, _ in char.alternatives)


@pytest.mark.parametrize("method", METHODS)
def test_a_lexicon_corrects_near_misses_only(method):
    reader = camocr.Reader(method=method, lexicon=["Market", "harbour"])
    assert [reader.read_line(word(text)).text for text in ("Marhet", "Bakery")] == ["Market", "Bakery"]


@pytest.mark.parametrize("method", ["fused", "plsl"])
@pytest.mark.parametrize("vertical", [False, True])
def test_ideographs_stay_whole(method, vertical):
    chars = camocr.segment_line(noisy(ideographs(4, vertical)), method=method).chars
    assert [round(char.box[vertical] / 53) for char in chars] == [0, 1, 2, 3]
    assert all(char.box[2] - char.box[0] > 40 and char.quad[1, 0] > char.quad[0, 0] + 40 for char in chars)


def test_ideographs_beside_letters_in_a_photograph():
    image = Image.new("L", (500, 330), 235)
    image.paste(sign(LINES[:1]), (20, 10))
    image.paste(ideographs(6), (50, 160))
    assert [len(line.chars) for line in camocr.segment(noisy(image)).lines] == [13, 6]


def test_the_paper_s_mean_width_comes_from_the_third_bin():
    assert average_size([2, 3, 8, 9, 11, 12, 13, 13, 14, 15, 17, 22, 40]) == 13
    boxes = np.array([[0, 0, 13, 20]] * 9 + [[0, 0, 2, 2], [0, 0, 400, 300]])
    assert size_filter(boxes).tolist() == [True] * 9 + [False, False]


def test_flattening_lets_the_global_threshold_survive_a_shadow():
    image = noisy(sign() * np.interp(np.arange(sign().width), [150, 200], [1, 0.33]), 1)
    assert camocr.read(image, method="typographic").text == TEXT
    assert global_ink(Pyramid(image), flatten=False, light=False).ink[:, 200:].all()


@pytest.mark.parametrize("angle", [0, 20, 180])
def test_links_typo_lines_and_the_high_deep_test(angle):
    parts = camocr.label(
        np.asarray(turned(sign(["the little black kitten had hidden behind the shed"] * 2), angle)) < 128
    )
    lines = link_lines(parts, size_filter(parts.boxes))
    assert len(lines.members) == 2 and abs(np.degrees(lines.angle) + angle % 180) < 3
    assert is_upside_down([fit_typo_lines(lines.extents[line]) for line in lines.members]) == (angle == 180)


def test_four_typo_lines():
    boxes = np.array(
        [[12 * k, top, 12 * k + 10, bottom] for k, (top, bottom) in enumerate([(0, 20), (6, 20), (6, 26)] * 4)]
    )
    assert np.allclose(fit_typo_lines(boxes)[2:6], [[0, 0], [6, 6], [20, 20], [26, 26]], atol=0.05)


def test_capitals_are_turned_by_the_recogniser():
    assert (
        camocr.read(turned(sign(["FRESH BREAD", "TABLE 47"]), 180), method="typographic").text
        == "FRESH BREAD\nTABLE 47"
    )


def test_ligatures_are_stopped_and_cut():
    image, toolkit = np.pad(word("Bedroom", squeeze=3), 40, "edge"), Toolkit()
    (line,) = typographic.cut_lines(typographic.find_layout(image, toolkit), toolkit)
    assert line.ligatures.any() and len(line.ligatures) < 7
    assert camocr.read(image, method="typographic").text == "Bedroom"


def test_the_cutting_stages_alone():
    assert len(segmentation_lines(np.asarray(word("HOUSE")) < 128, ideographic=False)) == 4
    ink = np.asarray(word("HOUSE room", squeeze=3)) < 128
    owners, cut = typographic.split_ligatures(ink)
    assert len(camocr.label(ink)) < len(cut) == 9 and cut.any() and (owners > 0)[ink].mean() > 0.97


def test_the_check_table_undoes_a_cut_through_an_m():
    ink = np.zeros((64, 50), bool)
    ink[26:47, 5:35] = True
    atoms = find_glyphs(ink, 30).split({0: np.array([15])})

    def rate(spans):
        sites = np.zeros(len(spans), SITE)
        sites["labels"][:, 0], sites["chances"][:, 0] = (spans[:, 2] - spans[:, 0]) // 10 - 1, 0.9
        return sites

    assert mend(atoms, np.arange(3), 30, rate, list(b"rnm"))[0].tolist() == [0, 2]
    assert mend(atoms, np.arange(3), 30, rate, list(b"tom"))[0].tolist() == [0, 1, 2]


@pytest.mark.parametrize("method", ["typographic", "smc"])
def test_broken_characters_are_mended(method):
    image = np.array(word("HOUSE", 48))
    box = camocr.read_line(image).chars[1].box
    image[:, (box[0] + box[2]) // 2 - 1 :][:, :2] = 235
    assert camocr.read_line(image, method=method).text == "HOUSE"


@pytest.mark.parametrize(("angle", "found"), [(8, 0), (40, 40), (-60, -60)])
def test_plsl_lays_words_by_the_fifteen_degree_rule(angle, found):
    separated = separate(text_cluster(turned(word("HARBOUR"), angle)), ideographic=False)
    assert abs(np.degrees(separated.angle) + found) < 3 and len(separated.pieces()[0]) == 7


def test_plsl_paths_bend_round_slanted_letters_and_are_returned():
    slanted = word("Hill").transform((110, 52), Image.Transform.AFFINE, (1, 0.35, -22, 0, 1, 0), 3, fillcolor=235)
    line = camocr.segment_line(slanted, method="plsl")
    assert len(line.chars) == 4 and len(line.cuts) == 3 and all(len(cut) > 2 for cut in line.cuts)
    assert all(len(one.cuts) > 5 for one in camocr.read(sign(), method="plsl").lines)


def test_plsl_stage_two_cuts_through_a_thin_bridge():
    ink = np.asarray(word("HOUSE")) < 128
    boxes = camocr.label(ink).boxes
    ink[25:27, np.sort(boxes[:, 2])[0] - 1 : np.sort(boxes[:, 0])[1] + 2] = True
    assert [kind for kind in separate(ink, ideographic=False).kinds if kind] == [2, 1, 1, 1]
    assert SeparatedWord(ink.view(np.uint8), None, False, evenly=True).kinds.tolist() == [2, 1, 1, 1]


def test_smc_extracts_text_that_brightness_hides():
    image = np.asarray(word("Market", ink=(220, 60, 60), ground=(40, 150, 70), mode="RGB"))
    ink, found = np.asarray(word("Market")) < 128, extract_text(noisy(image, 3)).masks[0]
    assert (ink & found).sum() > 0.7 * (ink | found).sum()


def test_smc_regularity_thickness_and_skew():
    bars = np.tile(np.pad(np.ones((40, 5), bool), 6), 6)
    uneven = bars & (np.arange(52)[:, None] < 8 + np.arange(102) // 3)
    assert irregularity(bars) == 0 < irregularity(uneven)
    assert 5 <= stroke_thickness(bars) <= 6
    assert np.degrees(skew_angle(np.asarray(turned(word("HARBOUR"), 20)) < 128)) == pytest.approx(-20, abs=1.5)
    assert len(split_lines(np.asarray(sign()) < 128)) == 3


def test_the_phase_parts_strokes_that_a_threshold_joins():
    grey = np.full((48, 60), 235, np.uint8)
    grey[12:36, 20:25] = grey[12:36, 28:33] = 20
    grey[20:28, 25:28] = 110
    assert phase_cuts(grey, grey < 128)[:, 25:28].any()


def test_word_gaps_need_width_as_well_as_deviation():
    lefts = np.array([0, 12, 25, 37, 51])
    assert not word_gaps(lefts, lefts + 10, 20).any()
    lefts[3:] += 9
    assert word_gaps(lefts, lefts + 10, 20).tolist() == [False, False, False, True, False]


def test_texture_by_numbers_carries_each_texture_to_its_own_region():
    source = noisy(word("ABC", 60, (200, 30, 30), (30, 30, 200), "RGB"), 12)
    ink = np.asarray(word("xyz", 70)) < 128
    made = texture_by_numbers(source, source[..., 0] > 115, ink)
    assert ((made[..., 0] > made[..., 2]) == ink).mean() > 0.96 and made[:5, :, 1].std() > 3


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_pure_method_reads_without_the_default_networks(method, monkeypatch):
    arrays, asked = Library.arrays, set()
    monkeypatch.setattr(Library, "arrays", lambda library, name: asked.add(name) or arrays(library, name))
    monkeypatch.setattr(Library, "network", lambda *_: pytest.fail("a network of the default method was asked for"))
    reader = camocr.Reader(method=method, pure=True)
    assert reader.read_line(word("Market")).text == "Market"
    assert reader.read(turned(sign(["Harbour Bakery", "Sunday market"]), 12)).text == "Harbour Bakery\nSunday market"
    assert asked <= {"typographic", "periphery", "smc", "language", "english"}
    assert pickle.loads(pickle.dumps(reader))._toolkit.pure


def test_pure_refuses_what_it_cannot_do(command):
    with pytest.raises(camocr.CamocrError, match="a paper's method"):
        camocr.Reader(pure=True)
    with pytest.raises(camocr.CamocrError, match="'é'"):
        camocr.Reader(method="smc", pure=True, charset="é")
    assert "27 Harbour Street, Westport" in command("read", CARD, "--method", "typographic", "--pure")[1]


def test_a_thin_mask_at_45_degrees_needs_little_memory():
    ink = np.zeros((6, 60_000), bool)
    ink[1:5, np.arange(60_000) % 3000 < 2000] = True
    assert np.prod(separate(ink, 45).shape) < 20 * (ink.size + 1_000_000)
    assert all(np.isfinite(line).all() for line in segmentation_lines(ink, 45))


def test_pure_smc_chooses_its_extraction_by_the_response_and_reads_only_that(monkeypatch):
    pixels, cut, read = np.asarray(word("Market", 40, (200, 30, 40), (120, 200, 110), "RGB")), smc.cut_lines, []
    monkeypatch.setattr(smc, "cut_lines", lambda own, toolkit: read.append(own.name) or cut(own, toolkit))
    for responses in np.eye(3):
        monkeypatch.setattr(smc, "stroke_response", lambda *_, own=responses: own)
        assert camocr.read_line(pixels, method="smc", pure=True).text == "Market"
    assert read == ["Euclidean", "angle-based", "grey threshold"]


@pytest.mark.parametrize("shape", [(0, 0), (1, 1), (1, 40), (40, 1)])
def test_the_smallest_inks_have_no_noise_to_lose_but_themselves_and_no_direction(shape):
    assert not without_noise(blank := np.zeros(shape, np.uint8)).any() and direction_of(blank) == 0
    assert without_noise(blank + 1).shape == shape


def test_a_word_loses_its_specks_and_keeps_its_direction():
    ink = np.asarray(turned(word("HARBOUR"), 30)) < 128
    specked = ink.copy()
    specked[2, 5] = specked[-3, -6] = True
    assert np.array_equal(without_noise(specked.view(np.uint8)), ink)
    assert np.degrees(direction_of(ink.view(np.uint8))) == pytest.approx(-30, abs=2)
