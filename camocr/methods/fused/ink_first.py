"""Reads the lines whose letters the labelling has separated, and asks the strip networks only where in doubt."""

from __future__ import annotations

from camocr._ext.glyphs.glyph_line import GlyphLine, GlyphNetworks
from camocr._ext.glyphs.page_font import PageFont
from camocr._ext.glyphs.search import GlyphSearch
from camocr._ext.glyphs.stretches import read_stretches
from camocr._ext.glyphs.words import rate_words
from camocr._ext.ink.pyramid import Pyramid
from camocr.crew import crew_of, shares_of, together
from camocr.deadline import check_time
from camocr.methods.fused.second_stage import SecondStage
from camocr.methods.toolkit import Toolkit


def glyph_search(pyramid: Pyramid, toolkit: Toolkit, networks: GlyphNetworks) -> GlyphSearch:
    filters = toolkit.sieve, toolkit.text_filter
    return GlyphSearch(toolkit.networks, networks, *filters, toolkit.rule_network, pyramid, crew_of(toolkit.threads))


def search_layers(pyramid: Pyramid, toolkit: Toolkit, networks: GlyphNetworks) -> GlyphSearch:
    """It has the lines that the glyphs can read, and the blobs that are left. Rules are painted out of the pyramid."""
    search = glyph_search(pyramid, toolkit, networks)
    for layer in range(2 * len(pyramid)):
        check_time()
        search.take(layer)
    return search


def read_words(lines: list[GlyphLine], stage: SecondStage, networks: GlyphNetworks) -> None:
    """Rate the lines' words under their page's languages, and read the doubtful ones again as strips."""
    shares, threads = shares_of(lines, stage.toolkit.threads), stage.toolkit.threads
    together(lambda own: rate_words(stage.networks, networks, own), shares, threads)
    font = PageFont(stage.networks)
    font.learn(lines)
    together(lambda own: rate_words(stage.networks, networks, font.vouch(own)), shares, threads)
    together(lambda own: stage.settle(read_stretches(stage.networks, own)), shares, threads)
