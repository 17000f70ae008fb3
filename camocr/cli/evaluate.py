"""Score a method on a folder of labelled images, and draw the worst cases."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from camocr.cli.console import emit, report, with_progress
from camocr.cli.options import add_reader_options, positive, reader_of
from camocr.errors import CamocrError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="holds truth.jsonl and the images that it names")
    parser.add_argument("--output", metavar="DIR", help="gets index.html, with pictures of the worst cases")
    parser.add_argument("--worst", type=positive, default=20, metavar="N", help="cases to draw; default: 20")
    parser.add_argument("--segment", action="store_true", help="score only the geometry, in any script")
    parser.add_argument("--format", choices=("text", "json"), default="text", help="default: text")
    add_reader_options(parser)


def run(arguments: Namespace) -> int:
    from camocr.evaluation.cases import Evaluation
    from camocr.evaluation.truth import load_truth

    truths, failed = load_truth(Path(arguments.folder)), 0
    evaluation = Evaluation(reader_of(arguments), arguments.crop, arguments.segment)
    for truth in with_progress(truths, len(truths)):
        try:
            evaluation.add(truth)
        except CamocrError as error:
            report(str(error))
            failed += 1
    if failed:
        report(f"{failed} of {len(truths)} images failed, and are left out of the figures")
    figures = evaluation.figures()
    table = "".join(f"{name:14}{value:g}\n" for name, value in figures.items())
    emit(json.dumps(figures) + "\n" if arguments.format == "json" else table, None)
    if arguments.output:
        emit(evaluation.report(arguments.folder, arguments.worst), Path(arguments.output, "index.html"))
    return int(failed > 0)
