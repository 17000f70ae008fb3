"""What earlier releases offered still works, and what users stored with them still opens."""

import importlib
import inspect
import json
import pickle
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from drawn import DATA, face, needs_faces, sign

import camocr
from camocr._ext.lines.outputs import NON_CHARACTERS
from camocr.cli import build_parser
from camocr.evaluation.measures import edit_distance
from camocr.models.library import Library
from camocr.models.store import mlp_layers, save_arrays

RELEASES = [json.loads(path.read_text()) for path in sorted(DATA.glob("release-*.json"))]
STRIP_NETWORKS = "quick", "classifier", "finder", "scout"
GREEK_LINES = ["Καλημέρα φίλε 27", "ΨΩΜΙ ΚΑΙ ΓΑΛΑ", "θάλασσα ξύλο 508"]


def named(path):
    module, _, names = path.partition(":")
    found = importlib.import_module(module)
    for name in names.split("."):
        found = inspect.getattr_static(found, name)
    return getattr(found, "__func__", found)


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release["commit"])
def test_names_and_parameters_are_all_still_there(release):
    for path, old in release["names"].items():
        found = named(path)
        if old is None:
            continue
        new = inspect.signature(found).parameters
        for place, (name, kind, default) in enumerate(old):
            assert new[name].kind.name == kind, (path, name)
            assert default is None or repr(new[name].default) == default, (path, name)
            assert not kind.startswith("POSITIONAL") or list(new).index(name) == place, (path, name)
        added = [new[name] for name in new.keys() - {name for name, _, _ in old}]
        assert all(one.default is not one.empty or one.kind.name.startswith("VAR") for one in added), path


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release["commit"])
def test_commands_flags_and_choices_are_all_still_there(release):
    commands = build_parser()._subparsers._group_actions[0].choices
    for command, flags in release["flags"].items():
        actions = {
            flag: action for action in commands[command]._actions for flag in action.option_strings or [action.dest]
        }
        for flag, (count, choices) in flags.items():
            assert actions[flag].nargs == count and set(choices) <= set(actions[flag].choices or ()), (command, flag)
        assert all(flag in flags for flag, action in actions.items() if action.required), command


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release["commit"])
def test_the_c_table_only_grows_at_its_end(release):
    header = " ".join(re.sub(r"/\*.*?\*/", "", Path(camocr.get_include(), "camocr.h").read_text(), flags=re.S).split())
    for declarations in release["header"]:
        assert declarations in header
    assert importlib.import_module("camocr._ext.capi").TABLE


def test_segment_is_a_function_and_a_package():
    import camocr.segment.plsl as stage
    from camocr import segment
    from camocr.segment.candidates import best_cuts

    assert camocr.segment.plsl is stage and camocr.segment.candidates.best_cuts is best_cuts
    assert len(segment(sign(["Harbour"])).chars) == 7
    assert pickle.loads(pickle.dumps(segment)) is segment and segment.__name__ == "segment"


@needs_faces
@pytest.mark.parametrize(
    ("version", "own", "errors"),
    [(1, STRIP_NETWORKS, 1), (1, ("quick", "classifier"), 3), (2, STRIP_NETWORKS, 0)],
)
def test_a_trained_model_reads_its_alphabet(version, own, errors, tmp_path):
    """`errors` is what the release that trained it makes in these 200 characters."""
    for name in own:
        shutil.copy(DATA / f"model-{version}-greek" / f"{name}.npz", tmp_path)
    texts = (camocr.read(sign(GREEK_LINES, size, font=face("sans")), model=tmp_path).text for size in (24, 32, 44, 60))
    assert sum(edit_distance(text, "\n".join(GREEK_LINES)) for text in texts) <= errors


@needs_faces
@pytest.mark.parametrize("name", ["glyphs", "foreign_classifier"])
def test_a_network_from_before_the_alphabet_grew_reads_beside_the_shipped_classifier(name, tmp_path):
    arrays = dict(Library().arrays(name))
    older = np.array([chr(code) not in "≤≥≈†‡→·☐☒" and not "Ạ" <= chr(code) <= "ỹ" for code in arrays["alphabet"]])
    outputs, last = np.r_[[True] * NON_CHARACTERS, older], len(mlp_layers(arrays)) - 1
    arrays |= {key: arrays[key].compress(outputs, -1) for key in (f"weights{last}", f"scales{last}", f"biases{last}")}
    save_arrays(tmp_path / f"{name}.npz", arrays | {"alphabet": arrays["alphabet"][older]})
    lines = ["Завтра магазин открыт", "Open from 7:30"]
    assert camocr.read(sign(lines, font=face("sans")), model=tmp_path).text.split("\n") == lines
