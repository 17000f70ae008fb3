from pathlib import Path

import pytest
from drawn import sign
from hypothesis import settings

import camocr
from camocr._ext.base import simd
from camocr.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# Odd input and damaged models are worth most where the kernels check their bounds.
ON_BOTH_BUILDS = ("_ext/",)
ON_THE_CHECKED_BUILD = (
    "training/",
    "methods/fused/",
    "methods/test_aligning",
    "test_fuzzing",
    "test_service",
    "test_stages",
)


def pytest_addoption(parser):
    parser.addoption("--share", choices=("release", "checked"), help="run only that build's share of the tests")


def pytest_collection_modifyitems(config, items):
    def builds_of(item):
        name = item.path.relative_to(Path(__file__).parent).as_posix()
        if name.startswith(ON_BOTH_BUILDS):
            return "release", "checked"
        return ("checked",) if name.startswith(ON_THE_CHECKED_BUILD) else ("release",)

    if share := config.getoption("share"):
        config.hook.pytest_deselected(items=[item for item in items if share not in builds_of(item)])
        items[:] = [item for item in items if share in builds_of(item)]


@pytest.fixture(scope="session")
def page():
    return camocr.read(sign())


@pytest.fixture(params=simd.available(), scope="module")
def instruction_set(request):
    before = simd.selected()
    simd.select(request.param)
    yield request.param
    simd.select(before)


@pytest.fixture
def command(capsys):
    """Runs the command line in this process, and returns its status, output and errors."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
