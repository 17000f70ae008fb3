"""Gives labels to characters that a method has already cut out."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from camocr._ext.lines.shapes import DOWN, MIDDLE
from camocr._ext.read.casing import settle_letters
from camocr._ext.read.decoding import SITE, decode_sites
from camocr._ext.read.language import Language
from camocr.records import OPENS_WORD

Sites = NDArray[Any]

CLEAR_PITCH = 16  # columns between sites at which the decoder sees no crowding


def best_chances(sites: Sites) -> NDArray[np.float32]:
    return sites["chances"][:, 0]


def sites_of(chances: NDArray[Any]) -> Sites:
    """SITE records with the likeliest classes of each row."""
    sites = np.zeros(len(chances), SITE)
    options = min(sites["labels"].shape[1], chances.shape[1])
    ranks = np.argsort(-chances, axis=1, kind="stable")[:, :options]
    sites["labels"][:, :options], sites["chances"][:, :options] = ranks, chances[np.arange(len(ranks))[:, None], ranks]
    sites["count"], sites["allowed"] = np.maximum((sites["chances"] > 0).sum(1), 1), 1
    sites["nothing"] = 1 - chances.sum(1)
    return sites


def favour_dots(sites: Sites, classes: dict[str, int], labels: NDArray[np.int32], spans: NDArray[np.int32]) -> None:
    """Make an i of each l that has a clear row under its tip, which the networks can miss."""
    if "i" not in classes:
        return
    for index in np.flatnonzero(sites["labels"][:, 0] == classes.get("l", -1)).tolist():
        (x0, y0, x1, y1, first, last), options = spans[index].tolist(), sites["labels"][index]
        tip = labels[y0 : y0 + (y1 - y0) // 3, x0:x1]
        if not ((tip >= first) & (tip <= last)).any(1).all():
            options[options == classes["i"]], options[0] = classes["l"], classes["i"]


def label_characters(chars: NDArray[Any], sites: Sites, language: Language, codes: Any) -> None:
    """Decode a SITE for each of one run's CHAR records, and write labels and confidences into them."""
    given = sites.copy()
    mass = np.maximum(given["chances"].sum(1), 1e-9)
    # Every site is a character, so none may be skipped.
    given["chances"] = (given["chances"] + 1e-12) / mass[:, None]
    given["nothing"], given["boundary"], given["space"] = 0, 1, chars["opens"] >= OPENS_WORD
    given["column"] = CLEAR_PITCH * np.arange(len(given))
    letters = decode_sites(language, given)
    places = (letters["column"] / CLEAR_PITCH).astype(int)
    chars["code"], chars["confidence"] = np.asarray(codes)[sites["labels"][:, 0]], 0
    letters["confidence"] *= np.minimum(mass, 1)[places]
    letters["other_chances"] *= np.minimum(mass, 1)[places, None]
    chars[places] = with_letters(chars[places], letters, language, codes)


def with_letters(chars: NDArray[Any], letters: NDArray[Any], language: Language, codes: Any) -> NDArray[Any]:
    """Write a LETTER into each CHAR record, once the heights of the characters have settled its case."""
    frames = chars["frame"]
    downs = (chars["quad"][:, :2].mean(1) - frames[:, MIDDLE]) * frames[:, DOWN]
    if len(letters) and letters["probability"][0] >= 0:  # the second stage has done that
        letters["confidence"] = letters["exact"]
    else:
        settle_letters(language, letters, downs.sum(1) / (np.square(frames[:, DOWN]).sum(1) + np.float32(1e-6)))
    codes, trust = np.append(codes, 0), letters["allowed"] ** 0.25
    chars["code"], chars["confidence"] = codes[letters["label"]], letters["confidence"].clip(0, 1) * trust
    chars["probability"] = letters["probability"]
    chars["other_codes"] = codes[letters["other_labels"]]
    chars["other_chances"] = letters["other_chances"] * trust[:, None]
    return chars
