"""Asks another engine about what is doubtful or unread, and takes those of its words that the evidence favours."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from camocr.errors import OptionError
from camocr.loading.pixels import Pixels
from camocr.methods.aligning.text import visible_words
from camocr.methods.second_reading import weighing
from camocr.methods.second_reading.placing import characters_of, placed, rivals_of
from camocr.methods.second_reading.questions import Question, questions_about
from camocr.methods.second_reading.weighing import Answer
from camocr.methods.toolkit import Toolkit
from camocr.records import Records

SecondReader = Callable[[list[Pixels]], Sequence[tuple[str, float]]]


def _checked(answers: Any, count: int) -> list[Answer]:
    form = f"the second reader must return a (text, confidence from 0 to 1) for each of the {count} crops"
    if isinstance(answers, str | bytes | dict) or not hasattr(answers, "__iter__"):
        raise OptionError(f"{form}, and returned {type(answers).__name__}")
    if len(answers := list(answers)) != count:
        raise OptionError(f"{form}, and returned {len(answers)} answers")
    for answer in answers:
        paired = isinstance(answer, tuple | list) and len(answer) == 2 and isinstance(answer[0], str)
        if not paired or not isinstance(answer[1], Real) or not 0 <= float(answer[1]) <= 1.001:
            raise OptionError(f"{form}, and returned {answer!r:.80}")
    return [Answer(text, min(float(confidence), 1)) for text, confidence in answers]


def read_again(
    records: Records,
    pixels: Pixels,
    crop: bool,
    toolkit: Toolkit,
    ask: SecondReader,
    below: float,
    allowed: Callable[[str], bool],
) -> Records:
    """`records` have their words' probabilities, and their runs in any order. `ask` is called at most once."""
    if not (questions := questions_about(records, pixels, crop, toolkit, below)):
        return records
    answers = _checked(ask([question.strip for question in questions]), len(questions))
    given = {char for answer in answers for word in visible_words(answer.text) for char in word}

    def settled(question: Question, answer: Answer) -> list[Records]:
        """What then stands in the question's place."""
        ours, words = records.part(question.first, question.stop), visible_words(answer.text)
        if len(ours) and "".join(words) == characters_of(ours):
            weighing.confirm(ours, len(words), answer)
            return [ours]
        least = weighing.LEAST_CONFIDENCE if len(ours) or crop else weighing.LEAST_NEW_CONFIDENCE
        if answer.confidence < least or not (theirs := placed(answer.text, question, records, pixels, toolkit)):
            return [ours]
        if not len(ours):
            return [weighing.adopted(theirs, answer) if all(map(allowed, characters_of(theirs))) else ours]
        return [
            weighing.winner(rivals, answer, given) if all(map(allowed, characters_of(rivals.theirs))) else rivals.ours
            for rivals in rivals_of(ours, theirs)
        ]

    parts, done, still_unread = [], 0, []
    for question, answer in zip(questions, answers, strict=True):
        parts += [records.part(done, question.first), *settled(question, answer)]
        done = question.stop
        still_unread.append(not len(parts[-1]))
    merged = Records.joined([*parts, records.part(done, len(records))])
    if not crop:
        merged.unread = records.unread[np.array(still_unread[len(questions) - len(records.unread) :], bool)]
    return merged
