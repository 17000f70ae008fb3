"""Read photographs, or folders of them."""

from __future__ import annotations

import contextlib
import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from camocr.cli.console import emit, emit_image, numbered, refuse_overwriting, report, source_of, with_progress
from camocr.cli.inputs import Input, list_inputs
from camocr.cli.jobs import Job, Outcome, Task, result_path
from camocr.cli.ledger import Ledger, own_results
from camocr.cli.options import add_reader_options, loading_of, positive, reader_of
from camocr.errors import CamocrError, FileAccessError, OptionError
from camocr.export import FORMATS
from camocr.files import read_bytes
from camocr.loading.frame import Frame
from camocr.parallel import in_order, usable_cores
from camocr.result import Page

JOINABLE = ("text", "layout", "json")  # formats in which several files' results can follow each other
SETTINGS = ("method", "pure", "effort", "crop", "segment", "charset", "languages", "no_language_prior",
            "no_flatten_light", "lexicon", "model", "dpi", "stored_pixels", "second_reader", "ask_below",
            "format")  # fmt: skip


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("images", nargs="+", metavar="IMAGE", help="a file, a folder, or - for standard input")
    parser.add_argument("--format", choices=FORMATS, default="text", help="default: text")
    parser.add_argument("--output", metavar="PATH", help="a file for one image; a folder for several")
    parser.add_argument("--overlay", metavar="PNG", help="draw the lines and the characters' masks over the image")
    parser.add_argument("--segment", action="store_true", help="find characters of any script without reading them")
    parser.add_argument("--stored-pixels", action="store_true", help="coordinates before the EXIF orientation")
    parser.add_argument("--jobs", type=positive, metavar="N", help="images at a time; default: one for each core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument("--force", action="store_true", help="read again what the output folder already holds")
    add_reader_options(parser)


def _task(entry: Input, travels: bool = False) -> Task:
    if entry.trouble:
        return Task(entry.path, FileAccessError(entry.trouble))
    try:
        return Task(entry.path, read_bytes(entry.path) if travels and entry.path != "-" else source_of(entry.path))
    except CamocrError as error:
        return Task(entry.path, error)


def _outcomes(job: Job, inputs: list[Input], arguments: Namespace) -> Iterator[Outcome]:
    with contextlib.ExitStack() as stack:
        work: Callable[[Task], Outcome] = job
        if arguments.scheduler:
            from camocr.cli.cluster import cluster_executor, guarded

            executor, threads = stack.enter_context(cluster_executor(arguments.scheduler))
            work = guarded(job)
        else:
            threads = arguments.jobs or usable_cores()
            executor = ThreadPoolExecutor(threads)
            stack.callback(executor.shutdown, wait=False, cancel_futures=True)
        tasks = (_task(entry, bool(arguments.scheduler)) for entry in inputs)
        yield from in_order(work, tasks, executor, 2 * (arguments.jobs or threads))


def _with_overlay(job: Job, entry: Input, overlay: str) -> Outcome:
    def draw(page: Page, frame: Frame, number: int) -> None:
        emit_image(page.overlay(frame.pixels), numbered(overlay, number))

    return job.outcome(_task(entry), draw)


def _settings(arguments: Namespace) -> str:
    """All that a result depends on besides its image and camocr itself."""
    files = [Path(arguments.lexicon)] if arguments.lexicon else []
    files += sorted(Path(arguments.model).glob("*.npz")) if arguments.model else []
    values = [getattr(arguments, name) for name in SETTINGS]
    return json.dumps([values, [path.stat().st_mtime_ns for path in files]])


def _deliver(outcome: Outcome, entry: Input, arguments: Namespace, folder: Path | None, several: bool) -> None:
    if folder is not None:
        for page, document in reversed(list(enumerate(outcome.documents))):
            emit(document, result_path(folder, entry.name, FORMATS[arguments.format][1], page))
    elif len(outcome.documents) > 1:
        raise OptionError(f"{entry.path} has several pages, and a PAGE file holds one; give --output a folder/")
    else:
        if several and arguments.format in ("text", "layout"):
            emit(f"==> {entry.path} <==\n", arguments.output)
        emit(outcome.documents[0], arguments.output)


def run(arguments: Namespace) -> int:
    output = arguments.output
    images_made = arguments.format == "pdf" and output not in (None, "-")
    inputs = list_inputs(arguments.images, partial(own_results, Path(output), ".pdf") if images_made else None)
    several = len(arguments.images) > 1 or inputs[0].path != arguments.images[0]
    folder = (
        Path(output)
        if output not in (None, "-") and (several or output.endswith(os.sep) or Path(output).is_dir())
        else None
    )
    if several and arguments.overlay:
        raise OptionError("--overlay draws one image; name a single file")
    if len(inputs) > 1 and folder is None and arguments.format not in JOINABLE:
        raise OptionError(f"several images in {arguments.format} need a folder; add --output DIR")
    refuse_overwriting((entry.path for entry in inputs), (output, arguments.overlay))
    reader, loading = reader_of(arguments), loading_of(arguments)
    job = Job(
        reader,
        arguments.format,
        arguments.crop,
        arguments.segment,
        loading if arguments.crop or arguments.overlay else reader._page_loading(loading),
        arguments.stored_pixels,
    )
    ledger = None if folder is None else Ledger(folder, FORMATS[arguments.format][1], _settings(arguments))
    if ledger is not None:
        ledger.stamp(inputs)
        inputs = [entry for entry in inputs if arguments.force or arguments.overlay or not ledger.holds(entry)]
        refuse_overwriting(
            (e.path for e in inputs), (result_path(ledger.folder, e.name, ledger.ending) for e in inputs)
        )
    outcomes = (
        [_with_overlay(job, inputs[0], arguments.overlay)] if arguments.overlay else _outcomes(job, inputs, arguments)
    )
    failed = unread = 0
    for outcome, entry in zip(with_progress(outcomes, len(inputs)), inputs, strict=True):
        try:
            if outcome.error:
                raise CamocrError(outcome.error)
            _deliver(outcome, entry, arguments, folder, several)
            if ledger is not None:
                ledger.note(entry)
            unread += outcome.unread
        except CamocrError as error:
            report(str(error))
            failed += 1
    if unread and sys.stderr.isatty():
        places = "1 place looks like text and was" if unread == 1 else f"{unread} places look like text and were"
        report(f"{places} not read; --overlay and --format json show where")
    if failed and several:
        report(f"{failed} of {len(inputs)} images failed")
    return int(failed > 0)
