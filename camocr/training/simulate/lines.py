"""Simulated photographs of single lines, which the strip networks learn from."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

from camocr.alphabet import PLAIN_MARKS
from camocr.training.simulate import camera, mounts, old_greek, signs
from camocr.training.simulate.faces import CAP, Face
from camocr.training.simulate.fonts import FontLibrary, Fonts
from camocr.training.simulate.impressions import impressed
from camocr.training.simulate.odd_faces import SegmentFace, unread_scripts
from camocr.training.simulate.surfaces import Floats, Surfaces, log_uniform
from camocr.training.simulate.text import Writer
from camocr.training.simulate.typeset import BASELINE, HEIGHT, MARGIN, Setting, typeset

LONGEST_LINE = 22
REDRAWN = 0.35  # of the lines in outline faces
SCREEN_SIZES = (10, 11, 12, 13, 14, 16, 18, 21)  # pixels to the em; hinting hardly shows in larger type
# The methods of LineSimulator, and how often each makes a line.
Looks = Mapping[str, float]
CAMERA: Looks = {"photograph": 92, "clutter": 8}
PAPER_AND_SCREEN: Looks = {"photograph": 60, "clutter": 7, "screen": 15, "scan": 9, "paper": 9}
DOCUMENTS: Looks = {"screen": 42, "scan": 30, "paper": 28}
# Where letters mostly stand apart, as the glyph network needs, and some of what it must refuse.
SEPARABLE: Looks = {"screen": 22, "scan": 17, "paper": 17, "till": 15, "copy": 9, "photograph": 13, "boxed": 1.5,
                    "dotted": 0.7, "clutter": 2.5, "unread": 1.3, "dots": 0.3, "subtitle": 0.7}  # fmt: skip
MOUNTED: Looks = {"panel": 3, "boxed": 1, "display": 1.5, "dotted": 1.5, "subtitle": 3}
EVERY_LOOK: Looks = {"photograph": 46, "sign": 14, "clutter": 6, "screen": 12, "scan": 8, "paper": 7, "till": 3,
                     "panel": 5, "boxed": 1.5, "display": 5, "dotted": 2.5, "subtitle": 1.5, "unread": 2, "dots": 0.7,
                     "letterpress": 4, "typescript": 2.5}  # fmt: skip
SIGNS: Looks = {"sign": 80, "photograph": 10, "display": 3, "panel": 2, "clutter": 5}
HARD_TO_FOLLOW: Looks = {"badge": 5, "tiny": 2, "thumbnail": 2}
DISPLAYS: Looks = {"display": 1}
FOREIGN_PRINT: Looks = {"letterpress": 30, "typescript": 14, "photograph": 22, "screen": 12, "scan": 9, "paper": 8,
                        "till": 2, "clutter": 2, "unread": 1}  # fmt: skip
TINY: Looks = {"tiny": 72, "distant": 14, "copy": 5, "clutter": 6, "unread": 1}
TINIEST: Looks = {"thumbnail": 56, "tiny": 24, "distant": 11, "copy": 3, "clutter": 5, "unread": 1}
CROPPED: Looks = {"photograph": 54, "sign": 20, "screen": 4, "scan": 3, "paper": 4, "till": 3, "panel": 5, "boxed": 1,
                  "display": 4, "dotted": 1.5, "subtitle": 2}  # fmt: skip
DOTS_AND_SIGNS: Looks = {"dotted": 4, "till": 1, "sign": 5}
PRINTED: Looks = {"screen": 10, "scan": 25, "paper": 25, "till": 15, "copy": 25}


@dataclass(frozen=True)
class LinePhoto:
    """A level line, dark on light. One without `text` shows clutter only. Lengths are in pixels."""

    pixels: NDArray[np.uint8]
    text: str  # without spaces
    extents: Floats  # each character's left and right end, at the height of `middle`
    after_space: NDArray[np.bool_]
    middle: float  # halfway between the top of the capitals and the baseline
    cap: float
    slant: float
    pitch: float


def _reshape(ink: Floats, rng: np.random.Generator) -> Floats:
    """New faces from old: move the x-height and crossbars, and change weight and stroke contrast."""
    top = BASELINE - CAP
    if rng.random() < 0.6:
        anchors = np.array([0, top, top + 0.28 * CAP, top + 0.6 * CAP, BASELINE, HEIGHT - 1])
        moved = anchors + rng.normal(0, 1, 6) * np.array([0, 0.5, 1.6, 1.4, 0, 4])
        rows = np.interp(np.arange(HEIGHT), moved, anchors)
        below, share = np.minimum(rows.astype(int), HEIGHT - 2), (rows % 1).astype(np.float32)[:, None]
        ink = ink[below] * (1 - share) + ink[below + 1] * share
    if rng.random() < 0.4:
        soft = ndimage.gaussian_filter(ink, rng.uniform(0.4, 1.7, 2), truncate=2.5)
        level = rng.uniform(0.12, 0.55) * float(soft.max())
        ink = np.clip((soft - level) * 3.5 + min(0.5, 3.5 * level), 0, 1)
    return ink


def surround(ink: Floats, rng: np.random.Generator, cap: float = CAP, crowded: float = 0.35) -> Floats:
    """Add neighbouring lines, each with the chance `crowded`, and underlines, rules and frames."""
    whole, unit = ink.copy(), cap / CAP
    leading = int(cap * rng.uniform(1.15 if crowded < 0.5 else 1.4, 2.1))
    for shift in (leading, -leading):
        if rng.random() < crowded:
            other = np.roll(ink, rng.integers(ink.shape[1]), 1)
            target, source = (whole[shift:], other[:-shift]) if shift > 0 else (whole[:shift], other[-shift:])
            np.maximum(target, source, out=target)
    rare = 1.0 if crowded < 0.5 else 0.4
    for chance, y in (
        (0.1, BASELINE + unit * rng.integers(0, 14)),
        (0.06, BASELINE - cap - unit * rng.integers(4, 16)),
    ):
        if rng.random() < chance * rare:
            whole[int(y) : int(y + max(1, unit * rng.integers(1, 5)))] = rng.uniform(0.5, 1)
    for x in (MARGIN - unit * rng.integers(7, 40), ink.shape[1] - MARGIN + unit * rng.integers(3, 36)):
        if rng.random() < 0.07 * rare:
            whole[:, int(x) : int(x + max(1, unit * rng.integers(1, 5)))] = rng.uniform(0.5, 1)
    if crowded < 0.5 and rng.random() < 0.05:  # a wire, scratch or pen stroke across the text
        ys, xs, angle = np.arange(HEIGHT)[:, None] - HEIGHT / 2, np.arange(ink.shape[1]), rng.uniform(0.1, 3.0)
        stroke = np.abs((xs - rng.uniform(0, ink.shape[1])) * np.sin(angle) + ys * np.cos(angle)) < rng.uniform(0.5, 2)
        whole[stroke] = rng.uniform(0, 1)
    return whole


def ink_of(setting: Setting) -> Floats:
    return setting.ink * np.float32(1 / 255)


def _weight(ink: Floats, setting: Setting) -> float:
    """Up to 1 for a bold face, which stays legible under more blur and noise."""
    return min(1.0, float(ink.sum()) / (len(setting.chars) * setting.pitch * CAP * 0.4))


def resized(ink: Floats, cap: float, squeeze: float = 1.0) -> Floats:
    size = (max(4, round(ink.shape[1] * cap / CAP * squeeze)), round(HEIGHT * cap / CAP))
    small = np.asarray(Image.fromarray(ink).resize(size, Image.Resampling.HAMMING))
    return small / max(float(small.max()), 0.3)


def ink_box(setting: Setting, shape: tuple[int, ...]) -> tuple[int, int, int, int]:
    """Where the line's own ink lies once its canvas has this shape."""
    scale_y, scale_x = np.divide(shape, setting.ink.shape)
    rows, columns = (np.flatnonzero(setting.ink.any(axis)) for axis in (1, 0))
    return (
        int(columns[0] * scale_x),
        int(rows[0] * scale_y),
        int(columns[-1] * scale_x) + 1,
        int(rows[-1] * scale_y) + 1,
    )


def _without_text(pixels: NDArray[np.uint8], cap: float) -> LinePhoto:
    return LinePhoto(pixels, "", np.zeros((0, 2), np.float32), np.zeros(0, bool), len(pixels) / 2, cap, 0, 0.75 * cap)


class LineSimulator:
    """Makes pictures of a writer's lines, of at most `longest` characters, in one of several looks."""

    def __init__(self, fonts: Fonts, writer: Writer, rng: np.random.Generator, longest: int = LONGEST_LINE) -> None:
        self.fonts, self.writer, self.rng, self.longest = fonts, writer, rng, longest
        self.surfaces, self.redrawn = Surfaces(rng), REDRAWN

    def _redraws(self, share: float = 1) -> bool:
        return self.redrawn > 0 and self.rng.random() < share * self.redrawn

    def any_of(self, looks: Looks) -> LinePhoto:
        shares = np.array(list(looks.values()), float)
        return getattr(self, list(looks)[self.rng.choice(len(looks), p=shares / shares.sum())])()

    def _written(self, write: Callable[[], str], fonts: FontLibrary, set_: Callable[[Face, str], Setting]) -> Setting:
        while True:
            text = write()
            if len(text) > self.longest:  # end with a whole word, if that leaves most of the line
                end = text.rfind(" ", self.longest // 2, self.longest + 1)
                text = text[: end if end > 0 else self.longest]
            face = fonts.pick(self.rng, "".join(text.split()))
            setting = set_(face, self.writer.price() if face.seven_segment else text)
            if setting.chars:
                return setting

    def _set_as_print(self, face: Face, text: str, size: int = 0, old: bool = False) -> Setting:
        rng = self.rng
        if any(map(str.isdigit, text)) and not size and rng.random() < 0.25:
            face = face.variant(forms="onum")
        elif max(text) > "Ѐ" and not size and rng.random() < 0.2:
            face = face.variant(forms=rng.choice(["bg", "sr"]))
        tracking = 0 if face.fixed_pitch or rng.random() < 0.6 else rng.normal(0, 0.025)
        justified = not face.fixed_pitch and rng.random() < 0.45
        word_space = log_uniform(rng, 0.7, 2.6) if justified else 1.0
        small_caps = rng.uniform(0.7, 0.85) if text.isupper() and not size and rng.random() < 0.1 else 1.0
        return typeset(text, face.variant(size) if size else face, rng, tracking, word_space, small_caps,
                       ligatures=rng.random() < 0.65, redraw=not size and self._redraws(1 + old),
                       odd_accents=old)  # fmt: skip

    def _print(self, size: int = 0) -> Setting:
        fonts = self.fonts.texts if size or self.rng.random() < 0.85 else self.fonts.outlines
        return self._written(lambda: self.writer.printed(self.longest // 4), fonts,
                             lambda face, text: self._set_as_print(face, text, size))  # fmt: skip

    def _labelled(self, pixels: NDArray[np.uint8], setting: Setting, cropped: float = 0.0) -> LinePhoto:
        """The truth for a picture of the setting's whole canvas. With the chance `cropped`, it is cut close."""
        scale_y, scale_x = np.divide(pixels.shape, setting.ink.shape).tolist()
        cap, middle = setting.cap * scale_y, (BASELINE - setting.cap / 2) * scale_y
        left, top = 0, max(int(middle - 1.63 * cap), 0)
        right, bottom = pixels.shape[1], int(middle + 1.63 * cap) + 1
        if self.rng.random() < cropped:  # this may clip the ink
            x0, y0, x1, y1 = ink_box(setting, pixels.shape)
            gaps = np.rint(cap * self.rng.uniform(-0.04, 0.3, 4)).astype(int).tolist()
            left, top = max(0, x0 - max(gaps[0], (x0 - x1) // 4)), max(0, y0 - max(gaps[1], (y0 - y1) // 4))
            right, bottom = max(x1 + gaps[3] + 1, left + 2), max(y1 + gaps[2] + 1, top + 2)
        extents = np.array([char.upright_extent(setting.slant, setting.cap) for char in setting.chars])
        return LinePhoto(
            np.ascontiguousarray(pixels[top:bottom, left:right]),
            "".join(char.text for char in setting.chars).translate(PLAIN_MARKS | old_greek.READ_AS),
            (extents * scale_x - left).astype(np.float32),
            np.array([char.after_space for char in setting.chars]),
            middle - top,
            cap,
            setting.slant * scale_x / scale_y,
            setting.pitch * scale_x,
        )

    def _set(self, face: Face, text: str) -> Setting:
        rng = self.rng
        tracking = rng.choice([rng.normal(0, 0.025), rng.uniform(-0.11, 0), rng.random() ** 2], p=[0.65, 0.2, 0.15])
        if face.pixels:
            return typeset(text, face, rng, max(tracking / 2, -0.04))
        small_caps = rng.uniform(0.7, 0.88) if rng.random() < 0.07 else 1.0
        wobble = rng.uniform(0.02, 0.07) if rng.random() < 0.07 else 0.0
        word_space = rng.uniform(0.85, 1.6) if rng.random() < 0.9 else rng.uniform(2, 5)
        return typeset(text, face, rng, tracking, word_space, small_caps, wobble, abs(tracking) < 0.03,
                       redraw=self._redraws())  # fmt: skip

    def _frame(self, scene: Floats, box: tuple[int, int, int, int], cap: float) -> Floats:
        """Put the text on a panel, with other things beyond its edges."""
        rng, (x0, y0, x1, y1) = self.rng, box
        gaps = (cap * rng.uniform(0.12, 1.6, 4)).astype(int) + 1
        beyond = self.surfaces.patch(rng, scene.shape) * rng.uniform(0, 0.5) + rng.uniform(-0.6, 1.2)
        panel = slice(max(0, y0 - gaps[0]), y1 + gaps[1]), slice(max(0, x0 - gaps[2]), x1 + gaps[3])
        beyond[panel] = scene[panel]
        return beyond

    def _expose(self, darkness: Floats, cap: float, weight: float) -> NDArray[np.uint8]:
        rng = self.rng
        contrast = log_uniform(rng, 0.1, 0.9) if rng.random() < 0.5 else rng.uniform(0.4, 0.9)
        scene = camera.light(rng.uniform(contrast + 0.05, 1.02) - contrast * darkness, cap, rng)
        sigma = cap * (rng.uniform(0.01, 0.055) if rng.random() < 0.68 else rng.uniform(0.055, 0.09 + 0.04 * weight))
        scene = np.clip(camera.blur(scene, sigma, rng), 0, 1) ** log_uniform(rng, 0.7, 1.4)
        noise = contrast * log_uniform(rng, 0.004, 0.09) * min(1, cap / 14) * (0.4 + 0.6 * weight)
        quality = int(rng.uniform(25 if contrast > 0.3 and cap > 9 else 65, 95)) if rng.random() < 0.6 else None
        return camera.record(scene, noise, quality, rng)

    def clutter(self) -> LinePhoto:
        rng, cap = self.rng, self.rng.uniform(8, 24)
        shape = (int(3.25 * cap), int(12 * cap))
        darkness = self.surfaces.patch(rng, shape) * 0.3 + self.surfaces.patch(rng, shape) * rng.uniform(0, 0.15)
        if rng.random() < 0.4:
            darkness = self._frame(darkness, (0, int(1.4 * cap), shape[1], int(1.8 * cap)), cap / 3)
        return _without_text(self._expose(darkness + 0.4, cap / 2, 1.0), cap)

    def dots(self) -> LinePhoto:
        """A dot-matrix code from so near that each dot is as large as a letter, and is none."""
        rng, cap = self.rng, self.rng.uniform(6, 20)
        step = cap * rng.uniform(1.1, 1.8)
        ys, xs = np.mgrid[-1.62 * cap : 1.62 * cap, : 12 * cap].astype(np.float32) / np.float32(step) + 0.5
        printed = rng.random((5, int(xs.max()) + 1)) < np.array([[0.4], [0.4], [0.75], [0.4], [0.4]])
        round_ = np.clip(cap / 2 - step * np.hypot(xs % 1 - 0.5, ys % 1 - 0.5), 0, 1)
        return _without_text(self._expose(round_ * printed[(ys + 2).astype(int), xs.astype(int)], cap, 1.0), cap)

    def distant(self) -> LinePhoto:
        return self.photograph(self.rng.uniform(5.8, 9))

    def photograph(self, cap: float = 0) -> LinePhoto:
        """A sign, a card or a receipt before a camera."""
        rng = self.rng
        printed = rng.random() < 0.17
        setting = self._written(self.writer.line, self.fonts.printers if printed else self.fonts.outlines, self._set)
        own = _reshape(ink_of(setting), rng)
        weight = _weight(own, setting)
        cap = cap or (log_uniform(rng, 6.3, 24) if printed or rng.random() < 0.5 else rng.uniform(14, 26))
        squeeze = np.exp(rng.normal(-0.12 if printed else -0.03, 0.19))
        squeeze = max(squeeze, 3.9 * CAP / (cap * setting.pitch))  # narrower than this, nothing is legible
        ink = resized(surround(own, rng), cap, squeeze)
        if rng.random() < 0.3:
            ink = camera.buckle(ink, cap, rng)
        if rng.random() < (0.4 if printed else 0.1):
            ink = camera.wear(ink, cap, rng)
        darkness = camera.letter(ink, cap, rng, self.surfaces, not printed and cap > 10 and rng.random() < 0.5)
        if rng.random() < 0.2:
            darkness = self._frame(darkness, ink_box(setting, ink.shape), cap)
        return self._labelled(self._expose(darkness, cap, weight), setting, 0.35)

    def sign(self) -> LinePhoto:
        """A shop front, a package or a poster, at its hardest."""
        rng, writer = self.rng, self.writer
        if rng.random() < 0.22:  # a script's capitals are not meant to run on
            setting = self._written(lambda: writer.heading().capitalize(), self.fonts.hands, self._set)
        else:
            setting = self._written(
                writer.heading if rng.random() < 0.7 else writer.line, self.fonts.outlines, self._set
            )
        own = _reshape(ink_of(setting), rng)
        weight = _weight(own, setting)
        own = signs.tilted(own, setting, rng) if rng.random() < 0.25 else own
        own = signs.coloured(own, setting, rng) if rng.random() < 0.15 else own
        cap = log_uniform(rng, 7, 26) if rng.random() < 0.5 else rng.uniform(14, 26)
        squeeze = max(np.exp(rng.normal(-0.03, 0.24)), 4.2 * CAP / (cap * setting.pitch))
        ink = resized(surround(own, rng), cap, squeeze)
        ink = camera.buckle(ink, cap, rng) if rng.random() < 0.35 else ink
        darkness, trouble = signs.made(ink, cap, rng, self.surfaces), rng.random()
        if rng.random() < 0.25:
            darkness = self._frame(darkness, ink_box(setting, ink.shape), cap)
        if trouble < 0.18:
            darkness = signs.washed_out(darkness, cap, rng)
        elif trouble < 0.28 and cap > 11:
            darkness = signs.hidden(darkness, cap, rng, self.surfaces)
        elif trouble > 0.8:  # far off
            darkness = camera.blur(darkness, cap * rng.uniform(0.02, 0.04 + 0.04 * weight), rng)
        return self._labelled(self._expose(darkness, cap * rng.uniform(0.55, 0.95), 0.7 * weight), setting, 0.5)

    def screen(self) -> LinePhoto:
        """Flawless type, hinted as on a screen or merely scaled as in a PDF."""
        rng = self.rng
        if rng.random() < 0.4:
            setting = self._print(int(rng.choice(SCREEN_SIZES)))
            ink = surround(ink_of(setting), rng, setting.cap, 0.6)
        else:
            setting = self._print()
            own = _reshape(ink_of(setting), rng) if rng.random() < 0.3 else ink_of(setting)
            ink = resized(surround(own, rng, CAP, 0.6), log_uniform(rng, 7.5, 30), np.exp(rng.normal(0, 0.05)))
        return self._labelled(camera.show(ink, rng), setting, 0.1)

    def scan(self) -> LinePhoto:
        """Black and white only, with ragged edges and broken hairlines."""
        rng, setting = self.rng, self._print()
        own, cap = _reshape(ink_of(setting), rng) if rng.random() < 0.5 else ink_of(setting), rng.uniform(15, 34)
        ink = resized(surround(own, rng, CAP, 0.7), cap, np.exp(rng.normal(0, 0.06)))
        return self._labelled(
            camera.threshold(camera.buckle(ink, cap, rng) if rng.random() < 0.25 else ink, cap, rng), setting
        )

    def paper(self) -> LinePhoto:
        """A document in a fair photograph."""
        rng, setting, cap = self.rng, self._print(), log_uniform(self.rng, 9, 27)
        ink = resized(surround(ink_of(setting), rng, CAP, 0.6), cap, np.exp(rng.normal(0, 0.08)))
        return self._labelled(self._expose(ink, min(cap, 13), 0.5), setting, 0.1)

    def _set_in_metal(self, face: Face, text: str) -> Setting:
        variants = (letter for letter, form in old_greek.VARIANTS.items() if letter in text and face.glyph(form))
        text = old_greek.with_variants(text, "".join(v for v in variants if self.rng.random() < 0.4))
        return self._set_as_print(face, text, old=True)

    def _scanned(self, ink: Floats, cap: float, squeeze: float) -> NDArray[np.uint8]:
        """In grey, or in black and white where it is large enough."""
        ink = resized(surround(ink, self.rng, CAP, 0.6), cap, squeeze)
        if cap > 15 and self.rng.random() < 0.45:
            return camera.threshold(ink, cap, self.rng)
        return self._expose(ink, min(cap, 12), 0.5)

    def letterpress(self) -> LinePhoto:
        """An old book or newspaper."""
        rng = self.rng
        setting = self._written(lambda: self.writer.old_print(self.longest // 4), self.fonts.books, self._set_in_metal)
        ink = impressed(_reshape(ink_of(setting), rng), setting, rng.uniform(0, 0.5), rng.uniform(0.4, 1.3), rng)
        ink = camera.buckle(ink, CAP, rng) if rng.random() < 0.3 else ink
        return self._labelled(
            self._scanned(ink, log_uniform(rng, 12, 34), np.exp(rng.normal(-0.05, 0.1))), setting, 0.2
        )

    def typescript(self) -> LinePhoto:
        """Through a worn or a fresh ribbon, or a carbon copy."""
        rng, count = self.rng, self.longest // 4

        def running() -> str:
            return self.writer.foreign(count=count) if rng.random() < 0.55 else self.writer.running(count)

        def typed(face: Face, text: str) -> Setting:
            tracking, wobble = rng.normal(-0.02, 0.05), rng.uniform(0.005, 0.04)
            return typeset(text, face, rng, tracking, wobble=wobble, redraw=rng.random() < 0.6)

        setting = self._written(self._entry if rng.random() < 0.2 else running, self.fonts.typewriters, typed)
        ink = impressed(_reshape(ink_of(setting), rng), setting, rng.uniform(0.2, 1), rng.uniform(0.6, 2.6), rng)
        return self._labelled(
            self._scanned(ink, log_uniform(rng, 10, 28), np.exp(rng.normal(-0.03, 0.08))), setting, 0.2
        )

    def _shrunk(self, setting: Setting, cap: float) -> LinePhoto:
        """Renderers differ in their filter and weight, and many put the baseline between two rows of pixels."""
        rng, zoom = self.rng, cap / CAP
        own = _reshape(ink_of(setting), rng) if rng.random() < 0.3 else ink_of(setting)
        rows, columns = int(HEIGHT * zoom) - 1, max(4, round(own.shape[1] * zoom * np.exp(rng.normal(0, 0.04))))
        top = (BASELINE * zoom % 1 if rng.random() < 0.4 else rng.random()) / zoom
        resampling = Image.Resampling(int(rng.choice([4, 4, 4, 5, 5, 2, 3, 1])))
        surrounded = Image.fromarray(surround(own, rng, CAP, 0.35).astype(np.float32))
        ink = np.array(surrounded.resize((columns, rows), resampling, (0, top, own.shape[1], top + rows / zoom)))
        ink *= (max(float(ink.max()), 0.25)) ** -np.float32(rng.random())
        middle = (BASELINE - CAP / 2 - top) * zoom
        if rng.random() < 0.12:  # a rule is a whole row, and far darker than such strokes
            ink[int(np.clip(middle + rng.choice([-1, 1]) * cap * rng.uniform(1, 1.6), 0, rows - 1))] = 1
        ink = ndimage.gaussian_filter(ink, rng.uniform(0.3, 0.55)) if rng.random() < 0.2 else ink
        pixels = camera.show(ink, rng)
        return replace(self._labelled(pixels, setting), pixels=pixels, middle=middle, cap=cap)

    def thumbnail(self) -> LinePhoto:
        """The smallest legible print, whose letters collide where each is put on a whole pixel."""
        return self.tiny(self.rng.uniform(4.6, 6.3), (0, 1, 1))

    def tiny(self, cap: float = 0, grids: Sequence[float] = (0, 0, 0.5, 1)) -> LinePhoto:
        """A figure or a page on a screen, whose capitals are a few pixels high. `grids` are in pixels."""
        rng, hinted, cap, kind = self.rng, not cap, cap or log_uniform(self.rng, 4.5, 8.4), self.rng.random()
        if kind < 0.08 and hinted:
            setting = self._print(int(rng.integers(8, 12)))
            return self._labelled(camera.show(surround(ink_of(setting), rng, setting.cap, 0.6), rng), setting)

        def write() -> str:
            if kind < 0.6:
                return self.writer.figures() if kind < 0.36 else self.writer.line()
            return self.writer.prose() if kind < 0.8 else self.writer.printed(self.longest // 4)

        def placed(face: Face, text: str) -> Setting:
            tracking, word_space, ligatures = rng.normal(-0.005, 0.02), rng.uniform(0.8, 1.3), rng.random() < 0.3
            grid, redraw = CAP / cap * rng.choice(grids), self._redraws(0.5)
            return typeset(text, face, rng, tracking, word_space, ligatures=ligatures, grid=grid, redraw=redraw)

        fonts = self.fonts.texts if rng.random() < 0.85 else self.fonts.outlines
        return self._shrunk(self._written(write, fonts, placed), cap)

    def _entry(self) -> str:
        """Short fields side by side, as a receipt, a form or a table has them."""
        return " ".join(self.writer.line(False) for _ in range(self.rng.integers(1, 4)))

    def till(self) -> LinePhoto:
        """A thermal or needle printer's slip, scanned or in a fair photograph."""
        rng, cap = self.rng, log_uniform(self.rng, 9, 32)
        fonts = self.fonts.printers if rng.random() < 0.7 else self.fonts.texts
        setting = self._written(self._entry, fonts, lambda face, text: typeset(
            text, face, rng, abs(rng.normal(0, 0.05)), rng.uniform(1, 1.3)))  # fmt: skip
        squeeze = max(np.exp(rng.normal(-0.15, 0.17)), 5 * CAP / (cap * setting.pitch))
        ink = resized(surround(_reshape(ink_of(setting), rng), rng, CAP, 0.6), cap, squeeze)
        ink = camera.buckle(ink, cap, rng) if rng.random() < 0.2 else ink
        ink = camera.wear(ink, cap, rng) if rng.random() < 0.4 else ink
        return self._labelled(self._expose(ink, min(cap, rng.uniform(8, 18)), 0.4), setting)

    def copy(self) -> LinePhoto:
        """A photocopy or a fax: made black and white, and then scanned at a lower resolution."""
        rng, cap = self.rng, self.rng.uniform(14, 26)
        setting = (
            self._print() if rng.random() < 0.6 else self._written(self._entry, self.fonts.texts, self._set_as_print)
        )
        black = camera.threshold(resized(surround(ink_of(setting), rng, CAP, 0.6), cap), cap, rng) == 0
        zoom = log_uniform(rng, 6.5, 14) / cap
        size = max(4, round(zoom * black.shape[1])), round(zoom * len(black))
        resampling = Image.Resampling(int(rng.integers(2, 5)))
        ink = np.asarray(Image.fromarray(black.astype(np.float32)).resize(size, resampling))
        return self._labelled(camera.show(ink, rng), setting)

    def panel(self) -> LinePhoto:
        """A plate, a label or a button, whose edge is close to the letters."""
        rng, write = self.rng, self.writer.plate if self.rng.random() < 0.65 else self.writer.line
        setting = self._written(write, self.fonts.outlines, lambda face, text: typeset(
            text, face.variant(forms="bare") if rng.random() < 0.15 and face.sans_serif else face, rng,
            rng.uniform(-0.02, 0.16), rng.uniform(0.7, 2.2)))  # fmt: skip
        cap = log_uniform(rng, 9, 26)
        squeeze = max(min(rng.uniform(0.42, 0.9) * CAP / setting.pitch, 1.2), 4.5 * CAP / (cap * setting.pitch))
        ink = mounts.on_panel(_reshape(ink_of(setting), rng), setting, rng, self.surfaces)
        return self._labelled(self._expose(resized(ink, cap, squeeze), 0.8 * cap, 0.7), setting)

    def badge(self) -> LinePhoto:
        rng, writer, cap = self.rng, self.writer, log_uniform(self.rng, 9, 26)
        write = writer.single if rng.random() < 0.8 else lambda: str(rng.integers(10, 100))
        setting = self._written(write, self.fonts.texts if rng.random() < 0.6 else self.fonts.outlines, self._set)
        ink = resized(mounts.on_badge(ink_of(setting), rng), cap, np.exp(rng.normal(0, 0.1)))
        return self._labelled(
            camera.show(ink, rng) if rng.random() < 0.4 else self._expose(ink, 0.7 * cap, 0.6), setting
        )

    def boxed(self) -> LinePhoto:
        """The comb boxes of a form, or the cells of a ruled table."""
        rng, comb = self.rng, self.rng.random() < 0.6
        write = (lambda: "".join(self.writer.code().split())) if comb else self.writer.item
        setting = self._written(write, self.fonts.texts, lambda face, text: typeset(
            text, face, rng, comb * rng.uniform(0.3, 1.2), rng.uniform(1.2, 3)))  # fmt: skip
        cap = log_uniform(rng, 9, 26)
        ink = resized(mounts.in_cells(ink_of(setting), setting, rng, comb), cap)
        return self._labelled(
            camera.show(ink, rng) if rng.random() < 0.3 else self._expose(ink, 0.6 * cap, 0.6), setting
        )

    def display(self) -> LinePhoto:
        rng, cap = self.rng, log_uniform(self.rng, 11, 27)
        fraction = rng.uniform(0.55, 0.85) if rng.random() < 0.25 else 1.0
        setting = typeset(self.writer.reading(), SegmentFace(rng), rng, fraction=fraction)
        ink = ink_of(setting)
        if rng.random() < 0.6:
            legends = self._written(lambda: self.writer.word()[:4], self.fonts.texts, self._set_as_print)
            ink = mounts.with_legends(ink, ink_of(legends), rng)
        ink = surround(ink, rng) if rng.random() < 0.25 else ink
        ink = resized(ink, cap, np.exp(rng.normal(0.12, 0.3)))  # seen from above or from the side
        if rng.random() < 0.5:  # the glow of lit segments, or their shadow on the mirror behind
            halo = ndimage.gaussian_filter(ink, cap * rng.uniform(0.05, 0.2)) * rng.uniform(0.6, 1.5)
            ink = np.maximum(ink, camera.shifted(halo, *rng.normal(0, 0.04 * cap, 2)))
        ink = camera.letter(ink, cap, rng, self.surfaces, False)
        ink = signs.washed_out(ink, cap, rng) if rng.random() < 0.15 else ink
        if rng.random() < 0.4:
            ink = self._frame(ink, ink_box(setting, ink.shape), cap)
        return self._labelled(self._expose(ink, rng.uniform(0.5, 1.1) * cap, 0.6), setting, 0.3)

    def dotted(self) -> LinePhoto:
        rng, cap = self.rng, self.rng.uniform(13, 27)
        write = rng.choice(np.array([self.writer.serial, self.writer.date, self.writer.code, self.writer.line]))
        setting = self._written(write, self.fonts.dotted, lambda face, text: typeset(
            text.upper() if rng.random() < 0.8 else text, face, rng, rng.uniform(0, 0.2)))  # fmt: skip
        ink = resized(surround(ink_of(setting), rng), cap, np.exp(rng.normal(0, 0.17)))
        ink = camera.buckle(ink, cap, rng) if rng.random() < 0.6 else ink
        ink = camera.wear(ink, cap, rng) if rng.random() < 0.2 else ink
        return self._labelled(self._expose(camera.letter(ink, cap, rng, self.surfaces, False), 0.6 * cap, 0.4), setting)

    def subtitle(self) -> LinePhoto:
        rng, setting, cap = self.rng, self._print(), self.rng.uniform(11, 26)
        ink = mounts.outlined(resized(surround(ink_of(setting), rng, CAP, 0.5), cap), cap, rng, self.surfaces)
        return self._labelled(camera.show(ink, rng), setting)

    def unread(self) -> LinePhoto:
        """A script outside the alphabet."""
        rng, scripts = self.rng, unread_scripts()
        (face, codes), cap = scripts[rng.integers(len(scripts))], log_uniform(rng, 10, 26)
        words = ("".join(chr(codes[k]) for k in rng.integers(len(codes), size=rng.integers(2, 7))) for _ in range(3))
        if not (setting := typeset(" ".join(words), face, rng)).chars:
            return self.clutter()
        ink = resized(ink_of(setting), cap)
        return self._labelled(
            camera.show(ink, rng) if rng.random() < 0.4 else self._expose(ink, 0.7 * cap, 0.6), setting
        )
