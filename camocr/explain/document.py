"""One self-contained HTML page of titled pictures."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from PIL import Image

LARGEST, SMALLEST = 1600, 480  # pixels along a picture's longer side
STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; margin: 2em auto; padding: 0 1em; max-width: 1200px; color: #1c1c1c;
       background: #fff }
h1, h2, p { overflow-wrap: anywhere }
h2 { font-size: 1.15em; margin: 1.8em 0 0.2em }
p { margin: 0 0 0.6em; white-space: pre-wrap }
img { max-width: 100%; max-height: 85vh; margin: 0 8px 8px 0; border: 1px solid #ccc; vertical-align: top }
"""


class Stage(NamedTuple):
    title: str
    caption: str
    pictures: Sequence[Image.Image]


def _embedded(picture: Image.Image, title: str) -> str:
    picture, content = picture.convert("RGB"), io.BytesIO()
    picture.thumbnail((LARGEST, LARGEST))
    if (zoom := min(SMALLEST // max(picture.size), 4)) > 1 and picture.height < 70:
        picture = picture.resize((picture.width * zoom, picture.height * zoom), Image.Resampling.NEAREST)
    kind = "png" if picture.width * picture.height < 300_000 or picture.getcolors(4096) else "jpeg"
    picture.save(content, kind, quality=88, subsampling=0)
    return f'<img alt="{escape(title)}" src="data:image/{kind};base64,{base64.b64encode(content.getvalue()).decode()}">'


def html_page(title: str, stages: Iterable[Stage]) -> str:
    sections = (
        f"<section><h2>{escape(stage.title)}</h2><p>{escape(stage.caption)}</p>"
        f"{''.join(_embedded(picture, stage.title) for picture in stage.pictures)}</section>\n"
        for stage in stages
    )
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f"<title>{escape(title)}</title><style>{STYLE}</style></head>\n"
        f"<body><h1>{escape(title)}</h1>\n{''.join(sections)}</body></html>\n"
    )
