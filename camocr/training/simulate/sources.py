"""The Debian packages that training draws its fonts and words from."""

from __future__ import annotations

import subprocess
from functools import cache
from pathlib import Path

from camocr.errors import MissingDependencyError

# Font packages, without their "fonts-" prefix, by how often their kind of face is met in photographs.
_FONTS_BY_WEIGHT = {
    12: "texgyre urw-base35",
    6: "croscore liberation roboto-unhinted",
    3: """adf-gillius adf-switzera adf-universalis dejavu-core dejavu-extra inter lato linuxlibertine
        open-sans paratype roadgeek cmu freefont-ttf league-spartan noto-core junicode lmodern mplus""",
    2: """bebas-neue cabin crosextra-carlito crosextra-caladea ebgaramond roboto-slab vollkorn league-mono
        adf-baskervald teluguvijayam linex yanone-kaffeesatz gemunu-libre dosis adf-verana morisawa-bizud-gothic
        stix elstob noto-mono arkpandora""",
    1: """adf-accanthis adf-berenis adf-ikarius adf-irianis adf-libris adf-mekanus adf-oldania adf-romande
        adf-tribun agave allerta anonymous-pro arapey averia-sans-gwf averia-serif-gwf b612 cantarell cardo
        century-catalogue comfortaa comic-neue courier-prime dancingscript dotgothic16 dseg dustin
        eurofurence fantasque-sans fanwood firacode go goudybookletter hack hermit inconsolata
        ipafont-gothic jetbrains-mono jura kaushanscript leckerli-one lemonada lindenhill lobster lobstertwo
        manrope millimetre monofur mononoki motoya-l-maruberi national-park ocr-a ocr-b oldstandard opendin
        osifont play prociono quattrocento quicksand routed-gothic sil-andika sora tiresias tuffy
        ubuntu-title yrsa-rasa 3270 gnutypewriter humor-sans tomsontalks okolaks radisnoir uralic
        smiley-sans tlwg-purisa-ttf woowa-bm junction dkg-handwriting breip rufscript yusei-magic klee
        ecolier-court sjfonts bajaderka apropal havana train opendyslexic gfs-didot gfs-neohellenic
        gfs-artemisia klaudia-berenika monoid summersby staypuft beteckna essays1743""",
}
# TeX Live's package holds many families, each in a folder. QualiType's are the classic faces of signs and posters.
TEX_FONTS = "texlive-fonts-extra"
_TEX_FAMILIES_BY_WEIGHT = {
    34: "qualitype",
    2: "montserrat plex fira sourcesanspro librefranklin",
    1: """alegreya alfaslabone almendra antt archivo arvo atkinson bitter cascadia-code chivo cinzel cooperhewitt
        cormorantgaramond courierten crimsonpro cuprum cyklop eczar ektype-tanka forum heuristica hindmadurai ibarra
        inriafonts iwona josefin lexend librebaskerville librebodoni librecaslon marcellus merriweather nunito overlock
        playfair poiretone raleway rosario sourcecodepro sourceserifpro spectral""",
}


def _collections(packages: dict[int, str], tex_families: dict[int, str]) -> dict[str, int]:
    """The weight of each package, or of each folder in one."""
    named = ("fonts-", packages), (f"{TEX_FONTS}/", tex_families)
    return {start + name: weight for start, table in named for weight, names in table.items() for name in names.split()}


FONT_PACKAGES = _collections(_FONTS_BY_WEIGHT, _TEX_FAMILIES_BY_WEIGHT)
# Those that books, documents and screens are set in.
_TEXT_FONTS = """texgyre urw-base35 croscore liberation roboto-unhinted dejavu-core inter lato linuxlibertine open-sans
    paratype cmu freefont-ttf noto-core junicode lmodern crosextra-carlito crosextra-caladea ebgaramond vollkorn
    adf-baskervald adf-gillius stix elstob noto-mono arkpandora cantarell cardo century-catalogue courier-prime
    fanwood go goudybookletter hack inconsolata jetbrains-mono lindenhill oldstandard yrsa-rasa cabin"""
_TEX_TEXT_FAMILIES = """plex fira sourcesanspro sourceserifpro librefranklin alegreya bitter courierten crimsonpro
    heuristica hindmadurai librebaskerville librecaslon merriweather montserrat spectral"""
TEXT_PACKAGES = frozenset(_collections({1: _TEXT_FONTS}, {1: _TEX_TEXT_FAMILIES}))
# Those that have revivals of metal type, by how often books were set in such. Most of GFS's have only Greek.
_BOOK_FONTS = {
    4: "oldstandard cmu",
    2: "texgyre urw-base35 linuxlibertine ebgaramond gfs-didot paratype",
    1: """junicode stix freefont-ttf cardo century-catalogue adf-baskervald gfs-artemisia sil-doulos uralic sil-galatia
        gfs-porson gfs-olga gfs-solomos gfs-baskerville gfs-bodoni-classic gfs-didot-classic gfs-complutum""",
}
_TEX_BOOK_FAMILIES = {
    1: """theanodidot theanomodern theanooldstyle librebodoni librecaslon baskervillef cochineal garamond-libre playfair
        scholax tempora heuristica domitian""",
}
BOOK_PACKAGES = _collections(_BOOK_FONTS, _TEX_BOOK_FAMILIES)
# Scripts and hand lettering. QualiType's are picked by name.
_HAND_FONTS = {
    2: "dancingscript kaushanscript leckerli-one lobster lobstertwo kristi seto kiloji sjfonts",
    1: """humor-sans dkg-handwriting breip rufscript yusei-magic klee ecolier-court bajaderka havana comic-neue
        tlwg-purisa-ttf femkeklaver""",
}
HAND_PACKAGES = _collections(_HAND_FONTS, {14: "qualitype", 1: "miama"})
# Never trained on, so that benchmarks can measure unseen faces.
HELD_OUT_PACKAGES = ("fonts-clear-sans", "fonts-karla", "fonts-oxygen", "fonts-sil-charis", "fonts-sil-gentium-basic")
# Chinese, Japanese and Korean faces, from which only the geometry of characters is learnt.
IDEOGRAPH_PACKAGES = {
    "fonts-noto-cjk": 6,
    "fonts-arphic-ukai": 2,
    "fonts-arphic-uming": 1,
    "fonts-wqy-zenhei": 1,
    "fonts-cwtex-yen": 2,
    "fonts-cwtex-heib": 2,
    "fonts-cwtex-kai": 1,
}
# Those from which they are read, by how often each writing is drawn in them. Japanese ones lend Chinese more styles.
_CJK_FONTS = {
    "simplified": {
        7: "noto-cjk noto-cjk-extra",
        4: "arphic-gbsn00lp",
        3: "wqy-zenhei lxgw-wenkai babelstone-han arphic-gkai00mp",
        2: "arphic-uming arphic-ukai cns11643-kai hanazono",
        1: "smiley-sans cwtex-fs cwtex-yen cwtex-heib vlgothic",
    },
    "traditional": {
        7: "noto-cjk noto-cjk-extra",
        4: "cwtex-heib cwtex-yen",
        3: "cwtex-kai cns11643-kai arphic-bkai00mp",
        2: "wqy-zenhei lxgw-wenkai arphic-bsmi00lp cwtex-fs cwtex-ming kouzan-mouhitsu",
        1: """arphic-uming arphic-ukai babelstone-han hanazono rocknroll reggae motoya-l-maruberi mplus yusei-magic
            morisawa-bizud-gothic horai-umefont seto""",
    },
    "japanese": {
        4: "noto-cjk noto-cjk-extra",
        3: "ipaexfont-gothic ipaexfont-mincho mplus horai-umefont",
        2: "morisawa-bizud-gothic motoya-l-maruberi klee vlgothic",
        1: "hanazono rocknroll reggae yusei-magic seto dotgothic16 kouzan-mouhitsu sawarabi-mincho",
    },
    "korean": {
        8: "nanum unfonts-core",
        5: "nanum-extra woowa-bm",
        3: "noto-cjk noto-cjk-extra unfonts-extra",
        1: "alee wqy-zenhei lxgw-wenkai lexi-saebom",
    },
}
CJK_PACKAGES = {writing: _collections(table, {}) for writing, table in _CJK_FONTS.items()}
HELD_OUT_CJK_PACKAGES = {
    "simplified": ("fonts-wqy-microhei", "fonts-cns11643-sung"),
    "traditional": ("fonts-wqy-microhei", "fonts-cns11643-sung"),
    "japanese": ("fonts-morisawa-bizud-mincho", "fonts-motoya-l-cedar", "fonts-sawarabi-gothic"),
    "korean": ("fonts-baekmuk", "fonts-lexi-gulim"),
}
HELD_OUT_CJK_PROSE = {
    "simplified": "debian-reference-zh-cn", "traditional": "debian-reference-zh-tw", "japanese": "debian-reference-ja",
    "korean": "debian-faq-ko",
}  # fmt: skip
BESIDE_CJK = ("fonts-liberation", "fonts-texgyre", "fonts-dejavu-core", "fonts-open-sans", "fonts-crosextra-carlito")
CJK_WORDS = {
    "simplified": "python3-jieba", "traditional": "rime-essay", "japanese": "mecab-ipadic", "korean": "hunspell-ko"
}  # fmt: skip
THINGS_PACKAGE = "fonts-noto-color-emoji"  # figures for the clutter
# Pixel fonts stand in for thermal and dot-matrix printers.
BITMAP_PACKAGES = ("xfonts-base", "xfonts-terminus")
ENGLISH_WORDS, ENGLISH_PROSE, NAMES = "wamerican", "fortunes", "miscfiles"
ENGLISH_LISTS = ("wamerican-large", "wbritish")  # for the word list alone
OTHER_WORDS = ("wspanish", "wfrench", "wngerman", "witalian", "wportuguese", "wdutch", "wswedish")
# Their translated messages are running text in every language of the alphabet.
CATALOGUES = ("libgtk-3-common", "libglib2.0-data", "vlc-l10n")
# And these games' are tales, with the everyday words that programs lack.
TALES = tuple(f"wesnoth-1.16-{campaign}" for campaign in ("httt", "trow", "ei", "utbs", "nr"))
SAYINGS = {code: f"fortunes-{code}" for code in ("es", "de", "it", "cs", "pl", "ru", "bg")} | {"pt": "fortunes-br"}
SHAPING = "libfribidi0"  # with it, Pillow kerns and offers old-style figures and national forms
OTHER_PROSE = tuple(SAYINGS[code] for code in ("es", "de", "it", "pt"))  # which any kind of line may be in

_NEEDED = (
    *(name.partition("/")[0] for name in FONT_PACKAGES | BOOK_PACKAGES | HAND_PACKAGES),
    *HELD_OUT_PACKAGES,
    *IDEOGRAPH_PACKAGES,
    *(name for own in (*CJK_PACKAGES.values(), *HELD_OUT_CJK_PACKAGES.values()) for name in own),
    *CJK_WORDS.values(),
    *HELD_OUT_CJK_PROSE.values(),
    THINGS_PACKAGE,
    *BITMAP_PACKAGES,
    ENGLISH_WORDS,
    ENGLISH_PROSE,
    NAMES,
    *ENGLISH_LISTS,
    *OTHER_WORDS,
    *CATALOGUES,
    *TALES,
    *SAYINGS.values(),
    SHAPING,
)
PACKAGES = tuple(dict.fromkeys(_NEEDED))


@cache
def _listing(package: str) -> list[str]:
    try:
        listing = subprocess.run(["dpkg-query", "-L", package], capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        raise MissingDependencyError(
            f"the Debian package {package} is not installed; run: apt-get install $(camocr train --list-packages)"
        ) from None
    return listing.splitlines()


def package_files(name: str) -> list[Path]:
    """The regular files of an installed Debian package, sorted. "package/folder" gives those in such a folder."""
    package, _, folder = name.partition("/")
    paths = (Path(line) for line in _listing(package) if not folder or f"/{folder}/" in line)
    return sorted(path for path in paths if path.is_file() and not path.is_symlink())
