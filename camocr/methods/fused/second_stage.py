"""Settles readings under their page's languages, and reads a doubtful crop again at other sizes, by vote."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from camocr._ext.read.recognition import Networks, Reading, relabel_foreign
from camocr._ext.read.settling import settle, tally_letters
from camocr._ext.read.tracking import read_track
from camocr.layout.tracks import rescaled
from camocr.methods.toolkit import Toolkit
from camocr.recognize.language import SURE

OTHER_SIZES = ((1, 0.82), (1.13, 1), (1, 1.2), (0.88, 1))  # of the height and the pitch, most often useful first


class SecondStage:
    """For the readings of one image, whose sure letters decide its languages. A model of format 1 goes without."""

    def __init__(self, toolkit: Toolkit, readings: list[Reading]) -> None:
        self.toolkit, self.tuning = toolkit, toolkit.tuning
        self.networks = self._for_letters_of(readings)
        if self.networks.language.foreign and toolkit.settler is not None:  # a closer look shows more telling letters
            relabel_foreign(self.networks, readings)
            self.networks = self._for_letters_of(readings)

    def _for_letters_of(self, readings: list[Reading]) -> Networks:
        networks = self.toolkit.networks
        return networks.under(self.toolkit.priors.for_tally(tally_letters(networks, readings, SURE)))

    def settle(self, readings: list[Reading]) -> None:
        if self.toolkit.settler is not None:
            relabel_foreign(self.networks, readings)
            settle(self.networks, self.toolkit.settler, readings)

    def _at_other_sizes(self, reading: Reading) -> Iterator[Reading]:
        for height, pitch in OTHER_SIZES:
            yield read_track(self.networks, reading.pyramid, rescaled(reading.track, height, pitch), align=False)

    def reconsidered(self, reading: Reading, rivals: Iterable[Reading], rate: Callable[[Reading], float]) -> Reading:
        """The reading itself if it is sure. Otherwise each text gets the votes of the readings that give it."""
        self.settle([reading])
        if not 0 <= reading.probability < self.tuning.voting_below:
            return reading
        voters, base = defaultdict(list), rate(reading)
        for other in chain([reading], rivals, self._at_other_sizes(reading)):
            self.settle([other])
            if len(other):
                lead = min((rate(other) - base) / self.tuning.voting_spread, 20)
                weight = math.exp(lead) * (other.probability + self.tuning.least_vote)
                voters[tuple(other.letters[["label", "after_space"]].tolist())].append((weight, other))
                if other.probability > self.tuning.voting_below and lead > 0:
                    break
        votes = sorted((sum(weight for weight, _ in group), k, group) for k, group in enumerate(voters.values()))
        best = max(votes[-1][2], key=lambda vote: vote[0])[1]
        # The best of several tries looks surer than it is, the more so the less the others agree.
        best.doubt(math.sqrt(votes[-1][0] / (sum(total for total, _, _ in votes) + 1e-30)))
        return best
