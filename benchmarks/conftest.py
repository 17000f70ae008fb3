"""Images for the benchmarks, and the summary that compares camocr with each peer in the same run."""

import os

for name in ("OMP_THREAD_LIMIT", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[name] = "1"

from collections import defaultdict  # noqa: E402

import pytest  # noqa: E402
from scenery import simulated_cards  # noqa: E402

from camocr.cli.inputs import list_inputs  # noqa: E402
from camocr.loading.image import load_image  # noqa: E402

TIMES, FIGURES = defaultdict(dict), []


def pytest_addoption(parser):
    parser.addoption("--images", metavar="FOLDER", help="time whole calls on these photographs, not on simulated cards")
    parser.addoption(
        "--truth", action="append", default=[], metavar="FOLDER", help="score every engine on its truth.jsonl"
    )
    parser.addoption("--most", type=int, default=40, metavar="N", help="images of each such folder, evenly spaced")


@pytest.fixture(scope="session")
def cards():
    return simulated_cards(6)


@pytest.fixture(scope="session")
def photographs(request, cards):
    folder = request.config.getoption("--images")
    return (
        [load_image(entry.path) for entry in list_inputs([folder])[:40]] if folder else [card.pixels for card in cards]
    )


@pytest.fixture
def compare(benchmark):
    """Times `work` as one contender in a job. Ratios are taken to the contender named camocr."""

    def run(job, contender, work, rounds=15):
        benchmark.group = job
        benchmark.pedantic(work, rounds=rounds, warmup_rounds=1)
        TIMES[job][contender] = benchmark.stats.stats.median

    return run


@pytest.fixture
def report():
    return FIGURES.append


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("camocr beside its peers, by median time")
    for job, times in TIMES.items():
        own = times.pop("camocr", None)
        ratios = [f"{seconds / own:.1f}× as fast as {peer}" for peer, seconds in times.items() if own]
        terminalreporter.line(f"{job:44}{1e3 * (own or 0):9.3f} ms  {', '.join(ratios)}")
    terminalreporter.section("other figures")
    for line in FIGURES:
        terminalreporter.line(line)
