"""Rebuild the shipped models, or make one for your own fonts, alphabet or labelled crops."""

from __future__ import annotations

import importlib.util
from argparse import ArgumentParser, Namespace
from pathlib import Path

from camocr.cli.console import emit
from camocr.cli.inputs import list_inputs
from camocr.cli.options import positive
from camocr.errors import MissingDependencyError, OptionError
from camocr.loading.image import load_image
from camocr.models.library import NAMES


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--output", metavar="DIR", help="gets the model files")
    parser.add_argument("--seed", type=int, default=0, help="default: 0, which gives the shipped models")
    parser.add_argument("--work", default="camocr-training", metavar="DIR", help="keeps what a later run resumes from")
    own = parser.add_argument_group("your own model")
    own.add_argument("--font", nargs="+", action="extend", default=[], metavar="FILE", help="TrueType or OpenType")
    own.add_argument("--charset", metavar="CHARS", help="its alphabet; default: what the fonts and crops hold")
    own.add_argument("--crops", metavar="FOLDER", help="labelled crops of characters or words, with a truth.jsonl")
    own.add_argument("--rounds", type=positive, default=30, metavar="N", help="of fitting; default: 30")
    shipped = parser.add_argument_group("the shipped models")
    shipped.add_argument("--only", nargs="+", choices=NAMES, metavar="NAME", help=f"some of: {', '.join(NAMES)}")
    shipped.add_argument("--textures", metavar="FOLDER", help="crops of real words whose look the smc model learns")
    shipped.add_argument("--list-packages", action="store_true", help="print the Debian packages that they need")


def run(arguments: Namespace) -> None:
    if arguments.list_packages:
        from camocr.training.simulate.sources import PACKAGES

        emit("\n".join(PACKAGES) + "\n", None)
        return
    own = bool(arguments.font or arguments.crops)
    if not arguments.output or arguments.seed < 0:
        raise OptionError("name a folder for the models with --output, and a --seed of 0 or more")
    if (arguments.charset is not None and not own) or (own and (arguments.only or arguments.textures)):
        raise OptionError("--charset goes with --font or --crops; --only and --textures go without them")
    if importlib.util.find_spec("sklearn") is None:
        raise MissingDependencyError("training needs scikit-learn; run: pip install 'camocr[train]'")
    output, work = Path(arguments.output), Path(arguments.work)
    if own:
        from camocr.training.custom import train_custom

        fonts, crops = list(map(Path, arguments.font)), Path(arguments.crops) if arguments.crops else None
        train_custom(output, work, arguments.seed, fonts, arguments.charset, crops, arguments.rounds)
    else:
        from camocr.training.shipped import train_shipped

        textures = [load_image(entry.path) for entry in list_inputs([arguments.textures])] if arguments.textures else []
        train_shipped(output, work, arguments.seed, arguments.only or NAMES, textures)
