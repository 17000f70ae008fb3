"""Hands a picture to the reader of Chinese, Japanese and Korean, if they are named or it shows a sign of them."""

from __future__ import annotations

from collections.abc import Callable

from camocr._ext.cjk.signs import places_in_crop, places_on_page, square_odds
from camocr._ext.ink.pyramid import Pyramid
from camocr.loading.pixels import Pixels
from camocr.methods.cjk.tuning import Tuning
from camocr.methods.toolkit import Toolkit
from camocr.records import Points, Records


def _has_a_sure_word(latin: Records) -> bool:
    return max(latin.chars["probability"].tolist(), default=0) > Tuning.sure_latin


def _signs(pyramid: Pyramid, places: Points, toolkit: Toolkit, leeway: float) -> Points | None:
    """Those places that look like such characters, likeliest first, if a first reading bears them out.

    The `leeway` is added to the spotter's odds.
    """
    odds = square_odds(toolkit.cjk_spotter, pyramid, places)
    if max(odds.tolist()) + leeway < Tuning.first_sign:
        return None
    from camocr.methods.cjk.lines import is_promising

    signs = places[(-odds).argsort(kind="stable")[: (odds + leeway >= Tuning.first_sign).sum()]]
    if toolkit.cjk_options.named or is_promising(pyramid, signs, toolkit.cjk_spotter, toolkit.cjk, leeway):
        return signs
    return None


def _allowed(latin: Records, toolkit: Toolkit) -> Records:
    """A charset of these scripts alone cannot narrow the Latin reader, which still finds the unread places."""
    if not toolkit.cjk_options.alone:
        return latin
    (nothing := Records.joined()).unread = latin.unread
    return nothing


def page_in_any_script(latin: Records, pixels: Pixels, pyramid: Pyramid, toolkit: Toolkit) -> Records:
    if not toolkit.cjk_options.writings:
        return latin
    places = places_on_page(latin.chars, latin.unread, Tuning.doubtful_on_a_page)
    signs = None if places is None else _signs(pyramid, places, toolkit, Tuning.page_leeway[_has_a_sure_word(latin)])
    if signs is None and not toolkit.cjk_options.named:
        return latin
    from camocr.methods.cjk.pages import with_cjk_lines

    return with_cjk_lines(_allowed(latin, toolkit), pixels, signs, toolkit)


def line_in_any_script(
    read_latin: Callable[[], Records], pixels: Pixels, pyramid: Pyramid, toolkit: Toolkit
) -> Records:
    if toolkit.cjk_options.named:
        from camocr.methods.cjk.crops import read_crop

        return read_crop(pixels, pyramid, Records.joined if toolkit.cjk_options.alone else read_latin, toolkit)
    latin = read_latin()
    places = places_in_crop(pyramid, latin.chars, Tuning.doubtful_in_a_crop) if toolkit.cjk_options.writings else None
    if places is None or _signs(pyramid, places, toolkit, Tuning.crop_leeway[_has_a_sure_word(latin)]) is None:
        return latin
    from camocr.methods.cjk.crops import read_crop

    return read_crop(pixels, pyramid, lambda: latin, toolkit)
