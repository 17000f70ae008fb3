"""The characters and languages that the shipped models know.

The classifiers tell shapes apart. Letters of several scripts that share a shape are one class, named after the first
of them, and the decoder chooses the script.
"""

import string
import unicodedata

ALPHANUMERIC = string.digits + string.ascii_uppercase + string.ascii_lowercase
PRINTABLE = ALPHANUMERIC + string.punctuation + "€£"
SYMBOLS = string.punctuation + "€£¥°–—•§©®±×«»¿¡™÷¢₹µ²³¼½¾„≤≥≈†‡→·"
TICK_BOXES = "☐☒"  # empty, and with a cross or a tick
# Greek letters that stand alone as symbols in other languages.
GREEK_SYMBOLS = "αβγδεζηθλξπρστφχψωΔΘΛΞΣΨΩ"

# Each language's small letters; for those in the Latin script, the ones beyond a to z.
LATIN_LANGUAGES = {
    "en": "",
    "bs": "čćđšž",
    "ca": "àçèéíïòóúü",
    "cs": "áčďéěíňóřšťúůýž",
    "da": "åæéø",
    "de": "äöüß",
    "es": "áéíñóúü",
    "et": "äõöüšž",
    "fi": "åäöšž",
    "fr": "àâæçèéêëîïôùûüÿœ",
    "hr": "čćđšž",
    "hu": "áéíóöőúüű",
    "is": "áæðéíóöúýþ",
    "it": "àèéìíîòóù",
    "lt": "ąčęėįšūųž",
    "lv": "āčēģīķļņšūž",
    "nl": "áèéëïóöü",
    "no": "åæéòôø",
    "pl": "ąćęłńóśźż",
    "pt": "àáâãçéêíóôõú",
    "ro": "âîășț",
    "sk": "áäčďéíĺľňóôŕšťúýž",
    "sl": "čćđšž",
    "sq": "çë",
    "sv": "åäéö",
    "tr": "âçîöûüğış",
    "vi": "àáâãèéêìíòóôõùúýăđĩũơưạảấầẩẫậắằẳẵặẹẻẽếềểễệỉịọỏốồổỗộớờởỡợụủứừửữựỳỵỷỹ",
}
GREEK_LANGUAGES = {"el": "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐΰ"}
CYRILLIC_LANGUAGES = {
    "be": "абвгдеёжзійклмнопрстуўфхцчшыьэюя",
    "bg": "абвгдежзийклмнопрстуфхцчшщъьюя",
    "ru": "абвгдеёжзийклмнопрстуфхцчшщъыьэюя",
    "sr": "абвгдђежзијклљмнњопрстћуфхцчџш",
    "uk": "абвгґдеєжзиіїйклмнопрстуфхцчшщьюя",
}
# These have networks of their own. Each writing has a prior, and here its language.
WRITINGS = {"simplified": "zh", "traditional": "zh", "japanese": "ja", "korean": "ko"}
# Related languages share a model, with their words and their spelling. English has its own.
_RELATED = {"germanic": "da de is nl no sv", "romance": "ca es fr it pt ro", "slavic": "bs cs hr pl sk sl"}
FAMILY_OF = {code: "latin" for code in LATIN_LANGUAGES if code != "en"}
FAMILY_OF |= {code: family for family, codes in _RELATED.items() for code in codes.split()}
FAMILY_OF |= dict.fromkeys(GREEK_LANGUAGES, "greek") | dict.fromkeys(CYRILLIC_LANGUAGES, "cyrillic")


def _both_cases(letters: str) -> str:
    capitals = (capital for char in letters if len(capital := char.upper()) == 1)
    return "".join(dict.fromkeys([*letters, *capitals, *"İ" * ("ı" in letters)]))


LANGUAGE_LETTERS = {code: _both_cases(string.ascii_lowercase + own) for code, own in LATIN_LANGUAGES.items()}
LANGUAGE_LETTERS |= {code: _both_cases(own) for code, own in (GREEK_LANGUAGES | CYRILLIC_LANGUAGES).items()}

# Letters that are drawn exactly like another, and that other.
SHAPE_OF = dict(
    zip(
        "АВЕКМНОРСТХІЇЈЁаеорсухіїјё" + "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧΪΫοόμΓΠΦκ" + "Đ",
        "ABEKMHOPCTXIÏJËaeopcyxiïjë" + "ABEZHIKMNOPTYXÏŸoóµГПФк" + "Ð",
        strict=True,
    )
)
# Typographers' marks that are read as the plain ones.
PLAIN_MARKS = str.maketrans("‘’“”−", "''\"\"-")

# Chinese and Japanese have wide forms of ASCII and other forms of some marks, each with the shape of the plain one.
PLAIN_FORMS = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)} | str.maketrans("・･〜￥―─⋯　", "··~¥——… ")

# The quick classifier knows these, and calls any other shape rare. With its three other outputs they fill two tiles.
COMMON = ALPHANUMERIC + string.punctuation + "€£¥°–—•§©®±×«»" + "àáäçèéêíñóöúüãßÉÖ"
_LETTERS = sorted(set("".join(LANGUAGE_LETTERS.values())))
SHAPES = "".join(dict.fromkeys([*COMMON, *SYMBOLS, *TICK_BOXES, *(char for char in _LETTERS if char not in SHAPE_OF)]))
ALPHABET = SHAPES + "".join(SHAPE_OF)


def is_square(char: str) -> bool:
    """Whether it is an ideograph, a kana or a Hangul syllable."""
    return unicodedata.category(char) == "Lo" and unicodedata.east_asian_width(char) == "W"


def distinct_characters(text: str) -> str:
    """Each character of a user's string once, composed, and without spaces, which are gaps and not characters."""
    return "".join(dict.fromkeys("".join(unicodedata.normalize("NFC", text).split())))
