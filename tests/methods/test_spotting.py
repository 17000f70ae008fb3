import numpy as np
import pytest
from drawn import face, needs_faces, noisy, sign, word, write
from PIL import Image, ImageFont

import camocr
from camocr.models.library import Library


@pytest.fixture(scope="module")
def scattered():
    image = Image.new("L", (330, 200), 225)
    for text, place, size in [("4", (20, 15), 30), ("K", (120, 20), 50), ("7", (210, 60), 110), ("4", (60, 110), 60)]:
        write(image, place, text, size)
    return noisy(image, 3)


@pytest.mark.parametrize("light", [False, True])
def test_characters_of_any_size_and_polarity(scattered, light):
    hits = camocr.spot(~scattered if light else scattered, "0123456789")
    assert sorted((hit.text, hit.box[0] // 50) for hit in hits) == [("4", 0), ("4", 1), ("7", 4)]
    assert all(hit.mask.mean() > 0.15 and hit.confidence > 0.7 for hit in hits)


def test_confirmation_turns_a_match_into_a_correct():
    image = sign(["C O G Q"], 50)
    assert len(camocr.spot(image, "C", height=36, confirm=False)) > 1
    assert [hit.box[0] < 60 for hit in camocr.spot(image, "C", height=36)] == [True]


def test_a_character_that_touches_its_neighbours():
    image = np.pad(word("OSO", 60, squeeze=6), 20, "edge")
    assert len(camocr.label(image < 128)) == 1
    assert [hit.text for hit in camocr.spot(image, "S")] == ["S"]


def test_references_from_a_font_or_from_images(scattered, tmp_path):
    (font := tmp_path / "own.ttf").write_bytes(ImageFont.load_default(20).font_bytes)
    assert [hit.text for hit in camocr.spot(scattered, "K", font=font)] == ["K"]
    hits = camocr.spot(scattered, "★", references={"★": word("K", 80)}, t2=0.95)
    assert hits and all(110 < hit.box[0] < 135 and hit.text == "★" for hit in hits)


@pytest.mark.parametrize("shape", [(1, 1), (1, 300), (300, 1), (40, 40)])
def test_a_blank_image_has_no_hits(shape):
    assert camocr.spot(np.zeros(shape, np.uint8), "A1") == []


@pytest.mark.parametrize(
    ("characters", "options", "cause"),
    [
        ("", {}, "at least one"),
        ("Ж", {}, "no built-in reference"),
        ("A", {"t1": 2}, "t1"),
        ("A", {"height": float("nan")}, "height"),
        ("A", {"font": __file__}, "not a font"),
        ("A", {"references": {}}, "no image for"),
        ("A", {"references": {"A": np.zeros((9, 9))}}, "blank"),
    ],
)
def test_refusals(scattered, characters, options, cause):
    with pytest.raises(camocr.CamocrError, match=cause):
        camocr.spot(scattered, characters, **options)


def test_the_command(scattered, command, tmp_path):
    Image.fromarray(scattered).save(path := tmp_path / "in.png")
    status, output, _ = command("spot", path, "K7", "--overlay", tmp_path / "hits.png")
    assert status == 0 and sorted(line[0] for line in output.splitlines()) == ["7", "K"]
    assert Image.open(tmp_path / "hits.png").size == (330, 200)


@pytest.mark.parametrize("digit", "2368")
def test_a_confirmed_hit_holds_no_other(digit):
    assert [hit.text for hit in camocr.spot(sign([digit], 70), "123456789")] == [digit]


@needs_faces
def test_pure_spotting_is_by_votes_alone(monkeypatch):
    monkeypatch.setattr(Library, "network", lambda *_: pytest.fail("a classifier was asked for"))
    hits = camocr.spot(sign(["K"], 64, font=face("arial")), "K", pure=True)
    assert hits and all(hit.confidence >= 0.85 for hit in hits)
