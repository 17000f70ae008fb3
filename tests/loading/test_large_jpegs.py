"""A large JPEG is read from its luminance alone, unless that would lose text."""

import io

import numpy as np
import pytest
from drawn import encoded, write
from PIL import Image

import camocr
from camocr.loading.frame import Loading
from camocr.loading.image import load_image
from camocr.loading.jpeg_scan import quick_thumbnail
from camocr.loading.orientation import ORIENTATION_TAG, ORIENTATIONS

GREY_WILL_DO = Loading(grey_will_do=True)


def photograph(ink, ground, size=60):
    return write(Image.new("RGB", (2000, 1400), ground), (300, 500), "Crate 4821 ready", size, ink)


@pytest.mark.parametrize("orientation", ORIENTATIONS)
def test_coordinates_are_those_of_the_upright_image(orientation):
    upright, (exif := Image.Exif())[ORIENTATION_TAG] = photograph((120, 20, 20), (230, 220, 150)), orientation
    content = encoded(Image.fromarray(ORIENTATIONS[orientation].stored(np.array(upright))), "JPEG", exif=exif)
    assert load_image(content, GREY_WILL_DO).shape == (1400, 2000)
    page = camocr.read(content)
    assert page.text == "Crate 4821 ready"
    assert np.abs(np.subtract(page.lines[0].box, camocr.read(upright).lines[0].box)).max() <= 1


@pytest.mark.parametrize("size", [36, 150])
def test_text_that_only_colour_shows_is_still_read(size):
    content = encoded(photograph((220, 60, 60), (40, 150, 65), size), "JPEG", quality=90)
    assert load_image(content, GREY_WILL_DO).ndim == 3 and camocr.read(content).text == "Crate 4821 ready"


@pytest.mark.parametrize("subsampling", [0, 2])
@pytest.mark.parametrize("size", [12, 14, 18])
@pytest.mark.parametrize("ink", [(200, 30, 30), (20, 160, 20), (30, 60, 220)])
def test_small_print_that_only_colour_shows_reads_as_in_its_array(ink, size, subsampling):
    grey = Image.new("RGB", (1, 1), ink).convert("L").getpixel((0, 0))
    image = Image.new("RGB", (2400, 1600), (grey,) * 3)
    write(image, (303, 517 - size), "Crate 4821 ready", size, ink)
    content = encoded(image, "JPEG", quality=90, subsampling=subsampling)
    text = camocr.read(np.asarray(Image.open(io.BytesIO(content)))).text
    assert camocr.read(content).text == text != "" and (size < 18 or text == "Crate 4821 ready")


def test_the_edge_of_a_band_in_another_hue_is_no_ridge():
    image = photograph((0, 0, 0), (120, 120, 120))
    image.paste((200, 86, 86), (0, 1104, 2000, 1400))
    assert load_image(encoded(image, "JPEG", quality=90), GREY_WILL_DO).ndim == 2


def test_those_who_need_colours_get_them():
    content, strips = encoded(photograph((120, 20, 20), (230, 220, 150)), "JPEG"), []
    assert np.array_equal(load_image(content), np.asarray(Image.open(io.BytesIO(content))))
    camocr.read(content, second_reader=lambda crops: strips.extend(crops) or [("", 0)] * len(crops), ask_below=1)
    assert np.ptp(strips[0][0, 0]) > 50


def test_a_truncated_one_is_refused():
    with pytest.raises(camocr.CamocrError, match="damaged or truncated"):
        camocr.read(encoded(photograph((0, 0, 0), (255, 255, 255)), "JPEG")[:-5000])


def colours(rng, size):
    """Detail at every scale, away from black and white, where a decoder clips before it converts."""
    coarse = Image.fromarray(rng.integers(90, 166, (6, 6, 3), np.uint8)).resize(size, Image.Resampling.BICUBIC)
    return Image.fromarray(np.asarray(coarse) + rng.integers(0, rng.choice([1, 8, 40]), (*size[::-1], 3), np.uint8))


@pytest.mark.parametrize("seed", range(40))
def test_a_thumbnail_holds_the_means_of_the_decoded_blocks(seed):
    rng = np.random.default_rng(seed)
    size, quality = tuple(rng.choice([1, 8, 37, 96], 2)), int(rng.choice([60, 90, 100]))
    options = {"subsampling": seed % 3, "optimize": bool(seed % 2), "restart_marker_blocks": int(rng.choice([0, 1, 5]))}
    content = encoded(colours(rng, size), "JPEG", quality=quality, **options)
    wanted, found = np.asarray(Image.open(io.BytesIO(content)).reduce(8)), quick_thumbnail(content)
    assert found.shape == wanted.shape
    whole = np.s_[: size[1] // 8, : size[0] // 8]  # the file fills up the other blocks
    assert np.abs(found.astype(int) - wanted)[whole].max(initial=0) <= 3


@pytest.mark.parametrize("options", [{"progressive": True}, {"keep_rgb": True}])
def test_other_kinds_of_jpeg_are_previewed_by_the_decoder(options):
    content = encoded(photograph((220, 60, 60), (40, 150, 65)), "JPEG", quality=90, **options)
    assert quick_thumbnail(content) is None and camocr.read(content).text == "Crate 4821 ready"


def test_a_damaged_file_gives_a_thumbnail_of_its_size_or_none():
    rng, shapes = np.random.default_rng(0), set()
    content = encoded(colours(rng, (48, 32)), "JPEG", quality=95, restart_marker_blocks=2)
    size = content.index(b"\xff\xc0") + 5 + np.arange(4)
    for _ in range(2000):
        damaged = np.frombuffer(content, np.uint8).copy()
        places = np.setdiff1d(rng.integers(len(damaged), size=4), size)
        damaged[places] = rng.integers(256, size=len(places))
        found = quick_thumbnail(damaged[: rng.integers(4 * len(damaged))].tobytes())
        shapes.add(None if found is None else found.shape)
    assert shapes == {None, (4, 6, 3)}
