"""Settles readings under their page's languages."""

from __future__ import annotations

from camocr._ext.read.recognition import Reading, relabel_foreign
from camocr._ext.read.settling import settle
from camocr.methods.toolkit import Toolkit


class SecondStage:
    """For the readings of one image, whose sure letters decide its languages. A model of format 1 goes without."""

    def __init__(self, toolkit: Toolkit, readings: list[Reading]) -> None:
        self.toolkit, self.networks = toolkit, toolkit.networks_for(readings)

    def settle(self, readings: list[Reading]) -> None:
        if self.toolkit.settler is not None:
            relabel_foreign(self.networks, readings)
            settle(self.networks, self.toolkit.settler, readings)
