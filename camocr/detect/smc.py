"""Text extraction by selective metric clustering (Mancas-Thillou and Gosselin, Section 3)."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageFilter

from camocr._ext.ink import labelling
from camocr._ext.ink.pyramid import Pyramid
from camocr._ext.plsl.word_ink import text_cluster, without_noise
from camocr._ext.smc.colour_clusters import cluster_colours
from camocr.detect.checks import ink_bytes
from camocr.detect.colour import clearest_grey
from camocr.detect.enlarging import enlarged, zoom_for
from camocr.detect.strokes import stroke_response
from camocr.loading.frame import Loading
from camocr.loading.image import ImageLike, load_image
from camocr.loading.pixels import LARGEST_WORD, Pixels

Mask = NDArray[np.bool_]

HYPOTHESES = ("Euclidean", "angle-based", "grey threshold")
WORKING_SIDE = 60  # pixels, towards which a crop's shorter side is enlarged
SHADING = 0.3  # of that side: the radius beyond which a change of brightness is the light's
LONE_COMPONENT = 0.6  # its R would be zero, yet it is rarely the text
MERGING = 0.25  # added to R, as far as the nearer cluster is nearer to the ground than to the text
NEARER = 0.3  # added to the R of the nearer cluster alone


class Extraction(NamedTuple):
    grey: Pixels  # dark on light
    masks: list[Mask]  # in the order of HYPOTHESES
    responses: list[float]

    @property
    def ink(self) -> Mask:
        return self.masks[int(np.argmax(self.responses))]


class Hypothesis(NamedTuple):
    """One extraction of a crop that was enlarged `zoom` times."""

    name: str
    grey: Pixels  # dark on light
    ink: Mask
    light: bool  # whether the crop was inverted
    zoom: int

    @property
    def drawn(self) -> Pixels:
        return ~self.ink * np.uint8(255)

    def inverse(self) -> Hypothesis:
        return Hypothesis("other polarity", grey := ~self.grey, text_cluster(grey, 0)[0], not self.light, self.zoom)


def _border(image: NDArray[Any]) -> NDArray[Any]:
    return np.concatenate([image[0], image[-1], image[:, 0], image[:, -1]])


def irregularity(mask: ArrayLike) -> float:
    """R of Equation 3 over the total area, so that clusters of any size compare. Specks count as mostly irregular."""
    areas = labelling.label(np.ascontiguousarray(ink_bytes(mask)))[1]["area"]
    if len(areas) < 2:  # R is zero for one component, which is rarely the text
        return LONE_COMPONENT if len(areas) else np.inf
    return float(np.abs(areas - areas.mean()).sum() / areas.sum())


def textual_cluster(clusters: NDArray[np.uint8], centres: NDArray[Any]) -> Mask:
    """The border's cluster is the ground. The text is the more regular of the others, or both if that is more so."""
    ground = int(np.bincount(_border(clusters), minlength=3).argmax())
    distances = np.linalg.norm(centres - centres[ground], axis=1)
    _, near, far = np.argsort(distances + (np.arange(3) != ground), kind="stable").tolist()
    masks = [without_noise(own.view(np.uint8)) for own in (clusters == far, clusters != ground, clusters == near)]
    # The nearer cluster is most often the blurred rim of the strokes, or a shadow.
    handicaps = [0, MERGING * (0.55 - distances[near] / (distances[far] + 1e-6)), NEARER]
    return masks[int(np.argmin([irregularity(mask) + cost for mask, cost in zip(masks, handicaps, strict=True)]))]


def _evenly_lit(colours: Pixels) -> Pixels:
    """Otherwise two of the three clusters are often the ground, in light and in shade."""
    blur = ImageFilter.BoxBlur(SHADING * min(colours.shape[:2]))
    light = np.asarray(Image.fromarray(colours).convert("L").filter(blur).filter(blur), np.int16)
    return (colours + (int(light.mean()) - light)[..., None]).clip(0, 255).astype(np.uint8)


def _colour_masks(pixels: Pixels, light: bool) -> list[Mask]:
    colours = pixels if pixels.ndim == 3 else np.repeat(pixels[..., None], 3, 2)
    colours = _evenly_lit(~colours if light else colours)
    return [textual_cluster(*cluster_colours(colours, angular)) for angular in (False, True)]


def grey_hypothesis(pixels: Pixels) -> Hypothesis:
    grey = enlarged(clearest_grey(pixels), zoom := zoom_for(pixels.shape, WORKING_SIDE))
    ink, light = text_cluster(grey)  # one threshold, after the shading is taken out
    return Hypothesis(HYPOTHESES[2], ~grey if light else grey, ink, light, zoom)


def colour_hypotheses(pixels: Pixels, like: Hypothesis) -> list[Hypothesis]:
    masks = _colour_masks(enlarged(pixels, like.zoom), like.light)
    return [like._replace(name=name, ink=ink) for name, ink in zip(HYPOTHESES, masks, strict=False)]


def extract_text(image: ImageLike) -> Extraction:
    """Three hypotheses for a word's ink, and each one's mean log-Gabor response."""
    pixels = load_image(image, Loading().within(LARGEST_WORD, "smc"))
    thresholded, light = text_cluster(grey := Pyramid(pixels).grey)
    grey, masks = ~grey if light else grey, [*_colour_masks(pixels, light), thresholded]
    return Extraction(grey, masks, stroke_response(grey, masks))
