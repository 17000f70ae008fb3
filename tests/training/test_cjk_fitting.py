"""The simulator of Chinese, Japanese and Korean, and the classifier's fit by lessons."""

import numpy as np
from drawn import CJK_FACE, needs_cjk_face

from camocr._ext.base.mlp import Mlp
from camocr._ext.cjk.cells import FEATURES
from camocr._ext.cjk.outputs import SIDEWAYS
from camocr.models.store import mlp_layers
from camocr.training.fit.cjk_classifier import EACH, JUNK_SAMPLES, LESSON, Student, exported
from camocr.training.fit.fitting import Schedule
from camocr.training.simulate.cjk_faces import MIDDLE, SIDE, CjkFace, set_cjk


@needs_cjk_face
def test_a_full_character_fills_its_square_in_a_row_and_lies_on_its_side_in_a_column():
    face, rng = CjkFace(CJK_FACE, "simplified"), np.random.default_rng(0)
    row, column = (set_cjk("高一。-", face, face, rng, column) for column in (False, True))
    (full, bar, stop, _), (_, lying, raised, dash) = row.chars, column.chars
    assert abs(len(full.coverage) - SIDE) <= 2 and abs(full.y + SIDE / 2 - MIDDLE) <= 2
    assert np.array_equal(lying.coverage, np.rot90(bar.coverage))
    assert raised.y < MIDDLE < stop.y and dash.text == SIDEWAYS


def test_lessons_of_some_classes_teach_all_of_them():
    rng, classes = np.random.default_rng(0), LESSON + 200
    shapes = 40 * (rng.random((classes + 1, FEATURES)) < 0.2)

    def drawn(labels):
        return (shapes[labels] + rng.integers(12, size=(len(labels), FEATURES))).astype(np.uint8)

    table = rng.normal(0, 0.02, (classes + 1, 161)).astype(np.float32)
    student = Student(Schedule((160,), 1, batch=512).estimator(0), table, np.full_like(table, 1e-7))
    labels = np.append(np.repeat(np.arange(classes), 2 * EACH), [classes] * JUNK_SAMPLES)
    for _ in range(2):
        student.take_round((drawn(labels), labels), lambda share: 4e-3, rng)
    arrays = exported(student, features := drawn(np.arange(classes)))
    codes = Mlp(mlp_layers(arrays)).logits(features)
    logits = codes[:, :-1] @ arrays["prototypes"].T * arrays["prototype_scales"] + arrays["prototype_biases"]
    assert (logits.argmax(1) == np.arange(classes)).mean() > 0.95
