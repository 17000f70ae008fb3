"""The settled options and the models that a method works with. Models are loaded when first needed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, TypeVar

from camocr._ext.base.mlp import Mlp
from camocr._ext.crops.crop import CropModels
from camocr._ext.glyphs.glyph_line import GlyphNetworks
from camocr._ext.ink.blobs import BLOB_FEATURES
from camocr._ext.ink.sieve import SIEVE_FEATURES
from camocr._ext.lines.chain_filter import CHAIN_FEATURES, ChainFilter
from camocr._ext.lines.features import WINDOW_SIZE
from camocr._ext.lines.outputs import IDEOGRAPH_OUTPUTS
from camocr._ext.read.emblems import EMBLEM_FEATURES
from camocr._ext.read.language import Language
from camocr._ext.read.marks import MarkNetwork
from camocr._ext.read.recognition import Networks, Reading, relabel_foreign
from camocr._ext.read.scripts import sure_words, tally_letters
from camocr._ext.read.seed_filter import SEED_FILTER_FEATURES
from camocr._ext.read.settling import Settler
from camocr._ext.read.unread import UNREAD_FEATURES
from camocr._ext.read.word_ends import END_FEATURES
from camocr._ext.read.word_filter import WORD_FILTER_FEATURES
from camocr._ext.rules import clearing
from camocr.lazy import lazy
from camocr.methods.tuning import FIRST_FORMAT_CHANGES, Tuning
from camocr.models.library import Library, checked_network
from camocr.models.store import Arrays
from camocr.recognize.cjk_options import CjkOptions
from camocr.recognize.language import LIKELY, SURE, Priors
from camocr.recognize.networks import (
    Assembly,
    assemble,
    crop_networks_of,
    foreign_classifier_of,
    glyph_networks_of,
    mark_network_of,
    settler_of,
)

if TYPE_CHECKING:
    from camocr.recognize.cjk import CjkModels
    from camocr.recognize.own_labels import OwnLabels

Built = TypeVar("Built")


@dataclass
class Toolkit:
    library: Library = field(default_factory=Library)
    charset: str | None = None
    language_prior: bool = True
    flatten_light: bool = True
    tuning: Tuning = field(default_factory=Tuning)
    languages: tuple[str, ...] | None = None
    threads: int = 1  # that one call may use
    pure: bool = False  # a paper's method goes without the default method's networks
    keeps_hunches: bool = False  # places that are less like text, for a second reader
    cjk_options: CjkOptions = field(default_factory=CjkOptions)
    _built: dict[str, Any] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        if self.library.first_format:
            self.tuning = Tuning(**vars(self.tuning) | FIRST_FORMAT_CHANGES)

    def __reduce__(self) -> tuple[Any, ...]:
        return Toolkit, tuple(getattr(self, option.name) for option in fields(self) if option.init)

    @lazy
    def assembly(self) -> Assembly:
        assembly = assemble(self.library, vars(self.tuning), self.charset, self.languages, self.language_prior)
        return assembly._replace(networks=self._under(assembly.networks, assembly.networks.language))

    @lazy
    def _foreign_classifier(self) -> Mlp | None:
        return foreign_classifier_of(self.library) if self.library.offers("foreign_classifier") else None

    def _marks_for(self, networks: Networks) -> MarkNetwork | None:
        if "marks" not in self._built and self.library.offers("marks"):
            self._built["marks"] = mark_network_of(self.library, networks, self.tuning.mark_share)
        return self._built.get("marks")

    def _under(self, networks: Networks, prior: Language) -> Networks:
        """A page that is not English has a deep classifier that knows more of such print, and a network for marks."""
        if not prior.foreign:
            return networks.under(prior)
        return networks.under(prior, self._foreign_classifier, self._marks_for(networks))

    @property
    def networks(self) -> Networks:
        return self.assembly.networks

    @property
    def priors(self) -> Priors:
        return self.assembly.priors

    @property
    def classes(self) -> dict[str, int]:
        """The class of each character that may be read."""
        return self.assembly.allowed

    @lazy
    def settler(self) -> Settler | None:
        """The second stage, which a model of format 1 goes without."""
        return settler_of(self.library) if self.assembly.measured else None

    @lazy
    def glyph_networks(self) -> GlyphNetworks | None:
        return glyph_networks_of(self.library) if self.library.offers("glyphs") and self.assembly.measured else None

    def _crop_models(self, networks: Networks, settler: Settler | None) -> CropModels:
        policy = self.model("crops", crop_networks_of)
        return CropModels(networks, settler, self.text_filter, self.networks_for, *policy)

    @lazy
    def crop_models(self) -> CropModels:
        return self._crop_models(self.networks, self.settler)

    @lazy
    def blind_crop_models(self) -> CropModels:
        return self._crop_models(self.blind_networks, None)

    @lazy
    def text_filter(self) -> Mlp:
        return self.library.network("text_filter", BLOB_FEATURES, 1)

    @lazy
    def sieve(self) -> Mlp:
        return self.library.network("sieve", SIEVE_FEATURES, 1)

    @lazy
    def chain_filter(self) -> ChainFilter:
        return ChainFilter(self.library.network("chain_filter", CHAIN_FEATURES, 1), vars(self.tuning))

    @lazy
    def seed_filter(self) -> Mlp:
        return self.library.network("seed_filter", SEED_FILTER_FEATURES, 1)

    @lazy
    def word_filter(self) -> Mlp:
        return self.library.network("word_filter", WORD_FILTER_FEATURES, 1)

    @lazy
    def end_network(self) -> Mlp:
        return self.library.network("word_ends", END_FEATURES, 1)

    @lazy
    def emblem_network(self) -> Mlp:
        return self.library.network("emblems", EMBLEM_FEATURES, 1)

    def rule_network(self) -> Mlp:
        return self.model("rules", lambda arrays: checked_network(arrays, clearing.FEATURES, clearing.OUTPUTS))

    def unread_network(self) -> Mlp:
        return self.model("unread", lambda arrays: checked_network(arrays, UNREAD_FEATURES, 1))

    @lazy
    def blind_networks(self) -> Networks:
        """For segmenting alone: a shape that is no known character is still a character."""
        return assemble(self.library, vars(self.tuning), language_prior=False, blind=True).networks

    @lazy
    def cjk_spotter(self) -> Mlp:
        return self.library.network("cjk_spotter", WINDOW_SIZE, 1)

    @lazy
    def cjk(self) -> CjkModels:
        from camocr.recognize.cjk import CjkModels

        return CjkModels(self.library, self.cjk_options, vars(self.tuning), self.language_prior)

    @lazy
    def ideograph_finder(self) -> Mlp:
        return self.library.network("ideographs", WINDOW_SIZE, IDEOGRAPH_OUTPUTS)

    def networks_for(self, readings: list[Reading]) -> Networks:
        """Under the prior of the languages that the sure letters of one image show."""
        networks = self._under_letters_of(readings)
        if networks.language.foreign and self.settler is not None:  # a closer look shows more telling letters
            relabel_foreign(networks, readings)
            return self._under_letters_of(readings)
        return networks

    def _under_letters_of(self, readings: list[Reading]) -> Networks:
        tally, words = tally_letters(self.networks, readings, SURE), sure_words(self.networks, readings, LIKELY)
        return self._under(self.networks, self.priors.for_tally(tally, words))

    def model(self, name: str, builder: Callable[[Arrays], Built]) -> Built:
        """A model that only one method uses."""
        if name not in self._built:
            self._built[name] = self.library.build(name, builder)
        return self._built[name]

    def own_labels(self, alphabet: str) -> OwnLabels:
        """For a paper's own classifier."""
        from camocr.recognize.own_labels import OwnLabels

        if (key := f"labels {alphabet}") not in self._built:
            options = vars(self.tuning), self.charset, self.languages, self.language_prior
            self._built[key] = OwnLabels(self.library, alphabet, *options)
        return self._built[key]
