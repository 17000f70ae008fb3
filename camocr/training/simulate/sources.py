"""The Debian packages that training draws its fonts and words from."""

from __future__ import annotations

import subprocess
from pathlib import Path

from camocr.errors import MissingDependencyError

# Font packages, without their "fonts-" prefix, by how often their kind of face is met in photographs.
_FONTS_BY_WEIGHT = {
    12: "texgyre urw-base35",
    6: "croscore liberation roboto-unhinted",
    3: """adf-gillius adf-switzera adf-universalis dejavu-core dejavu-extra inter lato linuxlibertine
        open-sans paratype roadgeek cmu freefont-ttf league-spartan noto-core""",
    2: """bebas-neue cabin crosextra-carlito crosextra-caladea ebgaramond roboto-slab vollkorn league-mono
        adf-baskervald teluguvijayam linex yanone-kaffeesatz gemunu-libre dosis adf-verana morisawa-bizud-gothic""",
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
        gfs-artemisia klaudia-berenika""",
}
FONT_PACKAGES = {f"fonts-{name}": weight for weight, names in _FONTS_BY_WEIGHT.items() for name in names.split()}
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
# Pixel fonts stand in for thermal and dot-matrix printers.
BITMAP_PACKAGES = ("xfonts-base", "xfonts-terminus")
ENGLISH_WORDS, ENGLISH_PROSE, NAMES = "wamerican", "fortunes", "miscfiles"
OTHER_WORDS = ("wspanish", "wfrench", "wngerman", "witalian", "wportuguese", "wdutch", "wswedish")
OTHER_PROSE = ("fortunes-es", "fortunes-de", "fortunes-it", "fortunes-br")

PACKAGES = (
    *FONT_PACKAGES,
    *HELD_OUT_PACKAGES,
    *IDEOGRAPH_PACKAGES,
    *BITMAP_PACKAGES,
    ENGLISH_WORDS,
    ENGLISH_PROSE,
    NAMES,
    *OTHER_WORDS,
    *OTHER_PROSE,
)


def package_files(package: str) -> list[Path]:
    """The regular files of an installed Debian package, sorted."""
    try:
        listing = subprocess.run(["dpkg-query", "-L", package], capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        raise MissingDependencyError(
            f"the Debian package {package} is not installed; run: apt-get install $(camocr train --list-packages)"
        ) from None
    paths = (Path(line) for line in listing.splitlines())
    return sorted(path for path in paths if path.is_file() and not path.is_symlink())
