"""Draws a result: its lines and cells, each character's mask in its own colour, and what was not read."""

from __future__ import annotations

import colorsys
import io
from typing import TYPE_CHECKING

from PIL import Image, ImageDraw

from camocr.loading.pixels import Pixels

if TYPE_CHECKING:
    from camocr.result import Page

LINE_COLOUR, CELL_COLOUR, UNREAD_COLOUR = (0, 110, 255), (255, 140, 0), (230, 20, 20)
THUMBNAIL = (1000, 1000)


def own_colour(index: int) -> tuple[int, int, int]:
    """Hues a golden angle apart, so that neighbours always differ."""
    red, green, blue = (round(255 * part) for part in colorsys.hsv_to_rgb(index * 0.381966 % 1, 1, 0.82))
    return red, green, blue


def draw_overlay(page: Page, image: Pixels | None) -> Image.Image:
    canvas = Image.new("RGB", page.size, "white")
    if image is not None:
        canvas = Image.blend(Image.fromarray(image).convert("RGB"), canvas, 0.35)
    pen = ImageDraw.Draw(canvas)
    for line in page.lines:
        pen.polygon(line.quad.ravel().tolist(), outline=LINE_COLOUR)
    for cell in (cell for table in page.tables for cell in table.cells):
        pen.polygon(cell.quad.ravel().tolist(), outline=CELL_COLOUR)
    for place in page.unread:
        pen.polygon(place.quad.ravel().tolist(), outline=UNREAD_COLOUR, width=2)
    for index, char in enumerate(page.chars):
        canvas.paste(own_colour(index), char.box, Image.fromarray(char.mask))
    return canvas


def thumbnail_png(page: Page) -> bytes:
    picture, encoded = draw_overlay(page, None), io.BytesIO()
    picture.thumbnail(THUMBNAIL)
    picture.save(encoded, "PNG")
    return encoded.getvalue()
