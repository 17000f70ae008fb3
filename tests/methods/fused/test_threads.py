"""One call on several threads."""

import threading
import time

import numpy as np
import pytest
from drawn import CARD, LINES, noisy, sign, turned

import camocr
from camocr.crew import crew_of, one_crew, together


@pytest.mark.parametrize("threads", [2, 5])
def test_any_number_of_threads_gives_the_same_result(threads):
    for image in (CARD, noisy(turned(sign([f"{line}   {line}" for line in LINES * 6], 20), 160), 9), np.zeros((9, 9))):
        assert camocr.read(image, threads=threads).to_json() == camocr.read(image).to_json()
    assert camocr.segment(CARD, threads=threads).to_json() == camocr.segment(CARD).to_json()


def test_threads_start_only_when_asked_for_and_end_with_the_call(monkeypatch):
    start, started = threading.Thread.start, []
    monkeypatch.setattr(threading.Thread, "start", lambda thread: started.append(thread) or start(thread))
    camocr.read(CARD)
    assert not started
    camocr.read(CARD, threads=2)
    assert started and not any(thread.is_alive() for thread in started)


def test_an_error_on_another_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        together(lambda number: 1 / number, range(9, -9, -1), 3)


@pytest.mark.parametrize("threads", [0, 1000, 1.5])
def test_a_bad_number_of_threads(threads):
    with pytest.raises(camocr.CamocrError, match="threads"):
        camocr.Reader(threads=threads)


def full_page():
    """With enough components and lines for every step to be shared."""
    return noisy(turned(sign([f"{k} {'   '.join(LINES)}" for k in range(36)], 18), 3), 3)


@pytest.mark.parametrize("threads", [2, 5])
def test_a_full_page_is_the_same_on_any_number_of_threads(threads):
    alone = camocr.read(page := full_page())
    assert len(alone.chars) > 1500 and camocr.read(page, threads=threads).to_json() == alone.to_json()


def test_all_the_steps_of_a_call_have_the_same_helpers(monkeypatch):
    start, started = threading.Thread.start, []
    monkeypatch.setattr(threading.Thread, "start", lambda thread: started.append(thread) or start(thread))
    camocr.read(full_page(), threads=3)
    assert len(started) == 2


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
def test_no_helper_is_still_at_work_when_an_error_leaves_its_step(error):
    caller, finished = threading.current_thread(), []

    def shift():
        if threading.current_thread() is caller:
            raise error
        time.sleep(0.02)
        finished.append(True)

    with one_crew(3):
        with pytest.raises(error):
            crew_of(3)(shift)
        assert finished == [True, True]
        assert together(abs, [-1, -2, -3], 3) == [1, 2, 3]
