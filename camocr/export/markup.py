"""Builds XML in which recognised text and file names stay text."""

from __future__ import annotations

import re
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def element(parent: Element | None, tag: str, content: str | None = None, /, **attributes: object) -> Element:
    node = Element(tag, {name: _NOT_IN_XML.sub("\ufffd", str(value)) for name, value in attributes.items()})
    node.text = None if content is None else _NOT_IN_XML.sub("\ufffd", content)
    if parent is not None:
        parent.append(node)
    return node


def serialised(root: Element) -> str:
    ElementTree.indent(root, " ")
    return DECLARATION + ElementTree.tostring(root, "unicode") + "\n"


def point_list(points: NDArray[Any], size: tuple[int, int]) -> str:
    """Whole coordinates within the image, as "x,y x,y"."""
    return " ".join(f"{x},{y}" for x, y in np.rint(points).clip(0, size).astype(int).tolist())
