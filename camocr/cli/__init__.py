"""The `camocr` command. Each subcommand's module has `add_arguments` and `run`."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence

from camocr.cli import align, crops, evaluate, explain, prepare, read, spot, train
from camocr.cli.console import report
from camocr.errors import CamocrError
from camocr.version import __version__


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="camocr", description="Read photographs into lines, words and characters.")
    parser.add_argument("--version", action="version", version=f"camocr {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (read, align, spot, prepare, crops, explain, evaluate, train):
        name = module.__name__.rpartition(".")[2]
        # An abbreviation that works today could become ambiguous with the next release's flags.
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    try:
        return int(arguments.run(arguments) or 0)
    except CamocrError as error:
        report(str(error))
    except MemoryError:
        report("out of memory; reduce the image or --jobs")
    except BrokenPipeError:  # the reader has seen enough; Python would complain again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:  # such as a path under a folder that the user may not enter
        report(f"cannot use {error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        if argv is None:  # Python would wait for the images under way, and their results are not wanted
            os._exit(130)
        return 130
    return 1
