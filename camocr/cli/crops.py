"""Write each character or line as an image, with an index."""

from __future__ import annotations

import json
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from PIL import Image

from camocr.cli.console import emit, emit_image, refuse_overwriting, report, source_of, with_progress
from camocr.cli.inputs import Input, list_inputs, names_within
from camocr.cli.options import add_reader_options, loading_of, reader_of
from camocr.errors import CamocrError
from camocr.loading.image import load_pages
from camocr.loading.pixels import Pixels
from camocr.result import Char, Line, Page

INDEX = "index.jsonl"
CROP_NAME = re.compile(r"(.+)\.\d+\.(char|line)\d{5,}\.png")  # its source, page, level and number


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("images", nargs="+", metavar="IMAGE", help="a file, a folder, or - for standard input")
    parser.add_argument("--output", required=True, metavar="DIR", help=f"gets the images and {INDEX}")
    parser.add_argument("--level", choices=("char", "line"), default="char", help="default: char")
    add_reader_options(parser)


def _crops(page: Page, pixels: Pixels, level: str) -> Iterator[tuple[Char | Line, Pixels]]:
    from camocr.layout.rectify import rectify
    from camocr.recognize.steering import character_images

    if level == "char":
        yield from zip(page.chars, character_images(page), strict=True)
    else:
        yield from ((line, rectify(line.as_page()._records, pixels).image) for line in page.lines)


def _own_crops(folder: Path, entries: list[Input]) -> set[Input]:
    """An earlier run's, where the output lies among the inputs."""
    names = {entry.name.as_posix() for entry in entries}
    crops = {entry: CROP_NAME.fullmatch(name) for entry, name in names_within(folder, entries).items()}
    return {entry for entry, crop in crops.items() if crop and Path(crop[1]).as_posix() in names}


def run(arguments: Namespace) -> int:
    reader, folder = reader_of(arguments), Path(arguments.output)
    inputs = list_inputs(arguments.images, partial(_own_crops, folder))
    refuse_overwriting((entry.path for entry in inputs), [folder / INDEX])
    index: list[dict[str, Any]] = []
    failed = False
    for entry in with_progress(inputs, len(inputs)):
        try:
            for number, pixels in enumerate(load_pages(source_of(entry.path), loading_of(arguments)), 1):
                page = reader.read_line(pixels).as_page() if arguments.crop else reader.read(pixels)
                for k, (part, image) in enumerate(_crops(page, pixels, arguments.level), 1):
                    name = f"{entry.name.as_posix()}.{number}.{arguments.level}{k:05}.png"
                    emit_image(Image.fromarray(image), folder / name)
                    where = {"box": part.box, "quad": part.quad.astype(float).round(2).tolist()}
                    about = {"text": part.text, "confidence": round(part.confidence, 3), "source": entry.path}
                    index.append({"image": name, **about, "page": number, **where})
        except CamocrError as error:
            report(str(error))
            failed = True
    emit("".join(json.dumps(row) + "\n" for row in index), folder / INDEX)
    return int(failed)
