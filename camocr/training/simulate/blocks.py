"""The things that a page is made of. Each fills an area of a draft, with random sizes, rules and frames."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from camocr.training.simulate.clutter import surroundings
from camocr.training.simulate.drafts import Area, Draft, Style
from camocr.training.simulate.fonts import Fonts
from camocr.training.simulate.strangers import Strangers
from camocr.training.simulate.surfaces import Surfaces, log_uniform, smooth_noise
from camocr.training.simulate.text import Writer
from camocr.training.simulate.whole_photo import NO_CHARACTER, UNKNOWN_LETTER


class Stock(NamedTuple):
    """What pages are made from."""

    fonts: Fonts
    writer: Writer
    surfaces: Surfaces
    strangers: Strangers


class Blocks:
    def __init__(self, draft: Draft, stock: Stock) -> None:
        self.draft, self.rng = draft, draft.rng
        self.fonts, self.writer, self.surfaces, self.strangers = stock

    def _stroke(self, style: Style) -> float:
        return style.cap * log_uniform(self.rng, 0.04, 0.16)

    def _baselines(self, area: Area, style: Style, least: float, most: float) -> list[float]:
        step = style.cap * log_uniform(self.rng, least, most)
        return np.arange(area.top + 1.3 * style.cap, area.bottom - 0.4 * style.cap, step).tolist()

    def _cell_writer(self) -> Callable[[], str]:
        writer, rng = self.writer, self.rng

        def number() -> str:
            return str(int(log_uniform(rng, 1, 200)) - 1) if rng.random() < 0.9 else rng.choice(list("-–—x*"))

        kinds = number, number, writer.single, writer.price, writer.amount, writer.word, writer.words, writer.date
        return kinds[rng.integers(len(kinds))]

    def _line(self) -> str:
        """Now and then a number of mostly one digit, which a grille resembles."""
        if self.rng.random() < 0.96:
            return self.writer.line(False)
        digits = self.rng.permutation(10)[:3].astype(str)
        return "".join(self.rng.choice(["0" if self.rng.random() < 0.6 else digits[0], *digits[1:]],
                                       self.rng.integers(3, 18), p=[0.86, 0.07, 0.07]))  # fmt: skip

    def prose(self, area: Area, style: Style) -> None:
        rng, count = self.rng, int(area.width / style.cap / 3) + 2
        write = self.writer.printed if rng.random() < 0.25 else self.writer.running
        for baseline in self._baselines(area, style, 1.45, 2.4):
            text = write(count if rng.random() < 0.85 else int(rng.integers(2, count + 1)))
            self.draft.write(text, style, area.left, area.right, baseline)

    def lines(self, area: Area, style: Style) -> None:
        """As on a card, a sign or a slip: some after an icon, and some in another script."""
        rng, place, spread = self.rng, self.rng.choice([0, 0, 0.5, 1]), self.rng.choice([0, 0.2])
        icons, unknown = rng.choice([0, 0.6], 2, p=[0.8, 0.2])
        for baseline in self._baselines(area, style, 1.6, 3.5):
            own, left = style._replace(cap=style.cap * min(np.exp(rng.normal(0, spread)), 1.15)), float(area.left)
            if rng.random() < icons:
                left = self.draft.paste(self.strangers.drawn_pictures(rng), NO_CHARACTER, own, area, baseline)
                left += style.cap * rng.uniform(0.3, 2)
            elif rng.random() < unknown:
                left = self.draft.paste(self.strangers.drawn_words(rng), UNKNOWN_LETTER, own, area, baseline)
                left += style.cap * log_uniform(rng, 0.6, 40)
            self.draft.write(self._line(), own, left, area.right, baseline, place)

    def table(self, area: Area, style: Style) -> None:
        rng, baselines, stroke = self.rng, self._baselines(area, style, 1.7, 3.2), self._stroke(style)
        widths = rng.uniform(1, 3, max(int(area.width / style.cap / rng.uniform(3, 10)), 1))
        edges = area.left + np.r_[0, widths.cumsum()] * (area.width - 1) / widths.sum()
        down, across, filled, pad = rng.random() < 0.5, rng.choice([0, 0.3, 1]), rng.uniform(0.5, 1.3), style.cap / 2
        with self.draft.drawing(area, style.tone) as pen:
            for x in edges[: len(edges) * down]:
                pen.line([x, area.top, x, area.bottom], stroke)
            for upper, lower in pairwise(baselines):
                if rng.random() < across:
                    pen.line([area.left, y := (upper + lower - style.cap) / 2, area.right, y], stroke)
        for left, right in pairwise(edges):
            write, place = self._cell_writer(), rng.choice([0, 0.5, 1])
            for baseline in baselines:
                if rng.random() < filled:
                    self.draft.write(write(), style, left + pad, right - pad, baseline, place)

    def fields(self, area: Area, style: Style) -> None:
        """Labels, each before a blank or some boxes that may be filled in."""
        rng, cap, stroke = self.rng, style.cap, self._stroke(style)
        typed = style._replace(face=self.fonts.texts.pick(rng), cap=cap * rng.uniform(0.8, 1.15))
        with self.draft.drawing(area, style.tone) as pen:
            for baseline in self._baselines(area, style, 2.1, 4):
                label = self.writer.words().capitalize() + rng.choice(["", ":"])
                x = self.draft.write(label, style, area.left, area.right, baseline) + cap * rng.uniform(0.4, 2)
                kind, y = rng.random(), baseline + cap * rng.uniform(0, 0.35)
                if kind < 0.3:
                    side = cap * rng.uniform(1, 1.9)
                    for left in np.arange(x, area.right - side, side * rng.choice([1, 1.2, 3]))[: rng.integers(1, 12)]:
                        pen.shape((left, y - side, left + side, y), stroke, kind < 0.04)
                        if side > 1.5 * cap and kind < 0.2:
                            self.draft.write(self.writer.single(), typed, left, left + side, y - (side - cap) / 2, 0.5)
                    continue
                dash = area.width if kind < 0.75 else stroke * rng.choice([1, 1, 4])
                pen.dashes(x, area.right, y, stroke, dash, dash + stroke * rng.uniform(1, 3))
                if rng.random() < 0.6:
                    self.draft.write(self._cell_writer()(), typed, x, area.right, baseline, rng.random() ** 3)

    def title(self, area: Area, style: Style) -> None:
        rng = self.rng
        cap = min(style.cap * log_uniform(rng, 1.2, 7), area.height / 1.8)
        large = style._replace(face=self.fonts.outlines.pick(rng), cap=cap, tracking=0.3 * rng.random() ** 4)
        for baseline in self._baselines(area, large, 1.4, 3)[: rng.integers(1, 4)]:
            self.draft.write(self.writer.line(False), large, area.left, area.right, baseline, rng.choice([0, 0.5]))

    def picture(self, area: Area, style: Style) -> None:
        """Plain, screened or engraved, and at times with a title over it."""
        rng, shape = self.rng, (area.height, area.width)
        tones, kind = surroundings(rng, shape, self.surfaces, self.strangers.things), rng.random()
        if kind < 0.35:
            (ys, xs), angle, step = np.indices(shape), rng.uniform(0, np.pi), log_uniform(rng, 3, 9) / (2 * np.pi)
            screen = np.sin((xs * np.cos(angle) + ys * np.sin(angle)) / step + (kind < 0.15) * 6 * tones)
            screen *= 1 if kind < 0.15 else np.sin((ys * np.cos(angle) - xs * np.sin(angle)) / step)
            tones = (4 * tones - 1.5 + 1.6 * screen).clip(0, 1) * self.draft.tones[area.region]
        self.draft.tones[area.region] = tones
        if kind > 0.7:
            self.title(area, style._replace(tone=float(tones.mean() < 0.5)))

    def chart(self, area: Area, style: Style) -> None:
        rng, cap, stroke = self.rng, style.cap, self._stroke(style)
        left, bottom, unit = area.left + 4 * cap, area.bottom - 2.2 * cap, rng.choice([0.1, 1, 1, 2, 5, 10, 50])
        if left + 3 * cap > area.right or bottom < area.top + 3 * cap:
            return
        xs, solid = np.arange(left, area.right, cap * rng.uniform(2.5, 8)), rng.random() < 0.4
        with self.draft.drawing(area, style.tone) as pen:
            pen.line([left, area.top, left, bottom, area.right, bottom], stroke)
            for k, y in enumerate(np.arange(bottom, area.top + cap, -cap * rng.uniform(2, 6))):
                pen.line([left - cap / 3, y, area.right if solid else left, y], stroke)
                self.draft.write(f"{k * unit:g}", style, area.left, left - 0.7 * cap, y + cap / 2, 1)
            for k, x in enumerate(xs):
                pen.line([x, bottom, x, bottom + cap / 3], stroke)
                self.draft.write(f"{k * unit:g}", style, x - 1.2 * cap, x + 1.2 * cap, bottom + 1.7 * cap, 0.5)
            for _ in range(rng.integers(1, 4)):
                points, size = np.c_[xs, rng.uniform(area.top, bottom, len(xs))], cap * rng.uniform(0.2, 0.7)
                outline, round_ = stroke * rng.integers(2), not solid and rng.random() < 0.6
                for x, y in points:
                    pen.shape((x - size, y - size, x + size, bottom if solid else y + size), outline, round_)
                if not solid and rng.random() < 0.7:
                    pen.line(points, stroke)

    def scribbles(self, area: Area, style: Style) -> None:
        """Flourishes, ticks and the lines of a sketch."""
        rng = self.rng
        with self.draft.drawing(area, style.tone) as pen:
            for _ in range(rng.integers(1, 9)):
                count, size = int(log_uniform(rng, 8, 300)), style.cap * log_uniform(rng, 0.3, 3)
                wander = smooth_noise(rng, (count, 2), log_uniform(rng, 3, 12), 0.3) * size
                drift = np.outer(np.arange(count), rng.normal(0, [0.15, 0.03]) * size)
                pen.line(wander + drift + rng.uniform(area[:2], area[2:]), self._stroke(style))

    def bars(self, area: Area, style: Style) -> None:
        """A bar code, or a square one."""
        rng, module = self.rng, max(round(style.cap * log_uniform(self.rng, 0.1, 0.6)), 1)
        rows = 1 if rng.random() < 0.6 else int(rng.integers(12, 40))
        modules = (rng.random((rows, rows if rows > 1 else rng.integers(30, 120))) < 0.5).astype(np.float32)
        tall = module if rows > 1 else round(style.cap * rng.uniform(1, 6))
        code = np.kron(modules, np.ones((tall, module), np.float32))[: area.height, : area.width]
        self.draft.blend(area._replace(right=area.left + code.shape[1], bottom=area.top + len(code)), code, style.tone)
        self.draft.write(self.writer.serial(), style, area.left, area.right, area.top + len(code) + 1.4 * style.cap)

    def badges(self, area: Area, style: Style) -> None:
        """A character or two, alone or in a shape, and empty shapes."""
        rng, cap = self.rng, self.rng.uniform(1, 3) * style.cap
        side, round_, stroke = cap * rng.uniform(1.5, 2.4), rng.random() < 0.6, self._stroke(style) * rng.integers(2)
        framed, paper, write = rng.random() < 0.6, float(self.draft.tones[area.region].mean()), self._cell_writer()
        places = [(x, y) for y in np.arange(area.top, area.bottom - side, side * rng.uniform(1.2, 4))
                  for x in np.arange(area.left, area.right - side, side * rng.uniform(1.2, 4))]  # fmt: skip
        with self.draft.drawing(area, style.tone) as pen:
            for x, y in places[: len(places) * framed]:
                pen.shape((x, y, x + side, y + side), stroke, round_)
        own = style._replace(cap=cap, tone=paper if framed and not stroke else style.tone)
        for x, y in places:
            if rng.random() < 0.8:
                self.draft.write(write()[:2], own, x + 0.15 * side, x + 0.85 * side, y + (side + cap) / 2, 0.5)

    def emblem(self, area: Area, style: Style) -> None:
        """A firm's mark, much larger than the print: a ring, a polygon, or a few of them in or beside each other."""
        rng, side = self.rng, min(style.cap * log_uniform(self.rng, 1.5, 7), min(area.width, area.height) - 2)
        x, y = rng.uniform(np.array(area[:2]) + side / 2, np.array(area[2:]) - side / 2)
        stroke, corners = side * log_uniform(rng, 0.03, 0.2), rng.choice([0, 0, 0, 3, 4, 6])
        with self.draft.drawing(area, style.tone) as pen:
            for k in range(rng.choice([1, 1, 1, 2, 3])):
                reach = side / 2 * (rng.uniform(0.3, 1) if k else 1)
                x += rng.choice([0, reach]) if k else 0
                if corners:
                    turns = np.arange(corners + 2) * 2 * np.pi / corners + rng.integers(8) * np.pi / 4
                    pen.line(np.c_[x + reach * np.cos(turns), y + reach * np.sin(turns)], stroke)
                else:
                    pen.shape((x - reach, y - reach, x + reach, y + reach), stroke * (rng.random() < 0.8), True)
