"""Realistic text to render: prose, names, addresses, prices, dates, phone numbers, URLs and codes."""

from __future__ import annotations

import random
import re
import string
from collections.abc import Callable, Sequence

from camocr.alphabet import (
    ALPHANUMERIC,
    CYRILLIC_LANGUAGES,
    GREEK_LANGUAGES,
    GREEK_SYMBOLS,
    LANGUAGE_LETTERS,
    LATIN_LANGUAGES,
    SYMBOLS,
    TICK_BOXES,
)
from camocr.training.simulate.grammars import PROGRAM, expand, grouped_code
from camocr.training.simulate.old_greek import polytonic
from camocr.training.simulate.typeset import THIN_SPACE
from camocr.training.simulate.vocabulary import Vocabulary

_STREETS = ["Street", "St.", "Road", "Rd.", "Avenue", "Ave", "Lane", "Blvd.", "Way", "Drive", "Place", "Square"]
_DOMAINS = ["com", "org", "net", "io", "co.uk", "de", "fr", "es", "it", "edu", "info"]
_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_UNITS = ["%", "kg", "g", "ml", "°C", "°", "x", "mm", "km", "oz", "st", "th", "L", "V", "m²", "m³", "µm", "¢", "½"]
STRANGE_SIGNS = "★☆♥♦←↑✓∞≠√¶■▲►☎♪‰∂∫"  # outside the alphabet, so that the networks learn to refuse a glyph
# In these forms, w is a word and 9 a digit.
_SIGNS = """§ 99|§9|• w|• w|© 9999 w|©9999|w®|w™|w® w™|« w »|«w»|»w«|9.9 ± 0.9|±9%|99 × 99|9×9|99 ÷ 9|99¢|₹999
    |₹ 9.99|9 µg|99 m²|9 cm³|w²|9¼|9½ w|¾ w|¼ w|½|9¾|9999–99|w – w|w—w|w — w|99°|„w“|w & w|w / w|9 + 9 = 99
    |w - w|~99|w*|w...|@w|#9|≤ 99|≥ 9.9|≤9|≥99|w ≤ 9|w ≥ 9|≈ 999|9 ≈ 9.9|w†|9.9†|w‡|99‡|† w|‡ w|w → w|9→9|→ w
    |w · w|9·99|w·w|< 9|>99|9 = 9"""
EUROPEAN = {code: letters for code, letters in LATIN_LANGUAGES.items() if code != "vi"}
_ACCENTED = sorted({char for code in EUROPEAN for char in LANGUAGE_LETTERS[code] if not char.isascii()})
_READINGS = "99.99|9.999|999.9|-99.9|-9.99|99:99|9999|0.99|99.9|999|-999|9999.9|9:99|0999"
_AMOUNTS = "-9|-99|.99|99.99-|9.99-|(99.99)|-9.99|+9.9|9|99|0.00|9,999.00|-$9.99|9%|-.9|−9.9|1.00|11|10"


class Writer:
    """Draws lines of text from a vocabulary."""

    def __init__(self, vocabulary: Vocabulary, seed: int | str) -> None:
        self.vocabulary, self.rng = vocabulary, random.Random(seed)

    def _language(self, languages: Sequence[Sequence[str]]) -> Sequence[str]:
        return languages[0] if self.rng.random() < 0.62 else self.rng.choice(languages[1:] or languages)

    def _digits(self, pattern: str) -> str:
        return "".join(self.rng.choice(string.digits) if char == "9" else char for char in pattern)

    def _identifier(self) -> str:
        words = [self.rng.choice(self.vocabulary.words[0]).lower()[: self.rng.randint(1, 7)] for _ in range(2)]
        return self.rng.choice([words[0]] * 3 + ["_".join(words), words[0] + words[1].title(), words[0] + "_2"])

    def _filled(self, forms: str) -> str:
        """One of some forms that | divides."""
        form = self._digits(self.rng.choice(forms.split("|")).strip())
        return re.sub(r"\bw(?![a-z])", lambda _: self.word(), form)

    def signs(self) -> str:
        return " ".join(self._filled(_SIGNS) for _ in range(2))

    def formula(self) -> str:
        """A Greek letter as a symbol, among Latin ones."""
        form = self._filled("{0} = 9.99|{0}{1}|{1}{0}|99 {1}{0}|9 {0}|{0}-w|w {0} w|({0})|{0}9|w-{0}")
        return f"{form.format(self.rng.choice(GREEK_SYMBOLS), self.rng.choice(string.ascii_letters))} {self.word()}"

    def choices(self) -> str:
        """Tick boxes before or after their words."""
        form = self.rng.choice(["{0} {1}", "{0} {1}", "{0}  {1}", "{0}{1}", "{1} {0}"])
        return "  ".join(form.format(self.rng.choice(TICK_BOXES), self.word()[:7].title()) for _ in range(2))

    def source(self) -> str:
        atoms = {"name": self._identifier, "word": self.word, "number": lambda: str(int(10 ** self.rng.uniform(-1, 3)))}
        return expand("<statement>", PROGRAM, atoms, self.rng)

    def plate(self) -> str:
        return grouped_code(self.rng, self.rng.randint(4, 8), ["", "", " ", " ", "-"])

    def reading(self) -> str:
        """What a meter or a clock shows."""
        digits = self._digits("9" * self.rng.randint(3, 8))
        point = self.rng.choice([len(digits), self.rng.randint(1, len(digits))])
        return self.rng.choice([self._filled(_READINGS), f"{digits[:point]}.{digits[point:]}".rstrip(".")])

    def figures(self) -> str:
        """Numbers side by side, as a table's row or a chart has them."""

        def number() -> str:
            return f"{10 ** self.rng.uniform(-1.5, 3.5):.{self.rng.randint(0, 3)}f}"

        forms = "{}", "{}", "{}", "{}%", "({})", "[{}]", "-{}", "{}–{}", "{}, {}", "{} ± {}", "<{}", "{}*", "{}/{}"

        def figure(nested: bool = False) -> str:
            inner = figure(True) if not nested and self.rng.random() < 0.3 else number()
            return self.rng.choice(forms).format(inner, number())

        return " ".join(figure() for _ in range(self.rng.randint(1, 3)))

    def old_print(self, count: int) -> str:
        """A line of a book in any script, most often not in English."""
        kind = self.rng.random()
        if kind < 0.25 or not self.vocabulary.messages:
            return self.running(self.rng.randint(2, count))
        if kind < 0.75:
            return self.foreign(count=count)
        text = self.foreign("el", count)
        return polytonic(text, self.rng) if self.rng.random() < 0.7 else text

    def amount(self) -> str:
        return self.rng.choice(["", f"{self.word().title()} "]) + self._filled(_AMOUNTS)

    def serial(self) -> str:
        """A batch or part number, sometimes after an abbreviation."""
        label = self.word()[: self.rng.randint(1, 4)].upper() + self.rng.choice([" ", " ", ": ", ". ", " #"])
        joints = ["", *self.rng.choices(["", " ", "-", "-", "/", "."], k=2)]
        return label * (self.rng.random() < 0.25) + grouped_code(self.rng, self.rng.randint(4, 15), joints)

    def leader(self) -> str:
        dots = self.rng.choice([".", ".", ".", ". ", "_", "-"]) * self.rng.randint(4, 12)
        gap = self.rng.choice(["", " ", " "])
        return f"{self.word().title()[:6]}{gap}{dots.strip()}{gap}{self.price()}"

    def strange(self) -> str:
        text, sign = self.words(), self.rng.choice(STRANGE_SIGNS)
        place = self.rng.choice([0, len(text), self.rng.randint(0, len(text))])
        return text[:place] + self.rng.choice(["{}", " {} "]).format(sign) + text[place:]

    def foreign(self, code: str | None = None, count: int = 4) -> str:
        """Running text in any language but English, from a word that has one of its letters, each as often."""
        if not self.vocabulary.messages:
            return self.words()
        if code is None:
            kinds = EUROPEAN, {"vi": LATIN_LANGUAGES["vi"]}, CYRILLIC_LANGUAGES, GREEK_LANGUAGES
            own = self.rng.choices(kinds, [40, 15, 28, 17])[0]
            letter = self.rng.choice(sorted(set("".join(own.values()))))
            code = self.rng.choice([code for code in own if letter in own[code]])
        else:
            letter = self.rng.choice(LANGUAGE_LETTERS[code]).lower()
        tokens = self.vocabulary.messages[code]
        start = self.rng.randrange(len(tokens))
        start = next((k for k in range(start, min(start + 400, len(tokens))) if letter in tokens[k]), start)
        words = list(tokens[start : start + self.rng.randint(1, count)])
        if letter not in words[0] or self.rng.random() < 0.15:  # so that it is seen at all, and as an initial
            words[0] = self.rng.choice([letter, letter.title()[0]]) + words[0].lower()[1:]
        text = " ".join(words)
        return (text.replace("i", "İ") if code == "tr" else text).upper() if self.rng.random() < 0.25 else text

    def running(self, count: int) -> str:
        """About `count` words as a book sets them, with its quotes, dashes and spacing."""
        tokens, rng = self._language(self.vocabulary.prose), self.rng
        start = rng.randrange(len(tokens))
        forms = ["{};", "{},", "{}:", "{}.", '"{}', '{},"', '{}."', "{}?", "{}!", "'{}'", "({})", "{} -", "{}—", "{}'s"]
        forms += ["{}-", self._digits("{} 1999"), self._digits("{} 99,"), "{} I", "{} a"]
        words = (
            rng.choice(forms).format(w) if w.isalpha() and rng.random() < 0.14 else w
            for w in tokens[start : start + count]
        )
        text = " ".join(words).replace("--", "—").replace("— ", "—").replace("`", "'")
        if rng.random() < 0.6:
            text = re.sub(r"(?<![^ (—])'", "‘", re.sub(r'(?<![^ (—])"', "“", text)).replace('"', "”").replace("'", "’")
        if rng.random() < 0.2:
            text = re.sub(r"(?<=\w)(?=[;:!?])|(?<=“)", THIN_SPACE, text)
        return text

    def printed(self, count: int) -> str:
        """A line of a document, of about `count` words at most."""
        kind = self.rng.random()
        if kind < 0.42:
            return self.running(self.rng.randint(2, count))
        if kind < 0.61:
            return self.foreign(count=count)
        if kind < 0.85:
            kinds = {self.signs: 5, self.source: 4, self.amount: 2, self.serial: 3, self.leader: 2, self.formula: 1,
                     self.choices: 0.7}  # fmt: skip
            return self.rng.choices(list(kinds), list(kinds.values()))[0]()
        return self.line()

    def word(self) -> str:
        return self.rng.choice(self._language(self.vocabulary.words))

    def words(self) -> str:
        return " ".join(self.word() for _ in range(self.rng.randint(1, 3)))

    def prose(self) -> str:
        tokens = self._language(self.vocabulary.prose)
        start = self.rng.randrange(len(tokens))
        return " ".join(tokens[start : start + self.rng.randint(1, 5)])

    def name(self) -> str:
        return " ".join(self.rng.choices(self.vocabulary.names, k=self.rng.randint(1, 2)))

    def heading(self) -> str:
        """The few words of a sign."""
        text, case = self.rng.choice([self.words, self.prose, self.name])(), self.rng.random()
        return text.upper() if case < 0.5 else string.capwords(text, " ") if case < 0.8 else text

    def address(self) -> str:
        number, street = self.rng.randint(1, 10 ** self.rng.randint(1, 4)), self.rng.choice(_STREETS)
        return f"{number} {self.name()} {street}" + self.rng.choice(["", ",", f", {self._digits('99999')}"])

    def price(self) -> str:
        whole = int(10 ** self.rng.uniform(-0.4, 3.3))
        cents = self.rng.choice(["00", "00", "50", self._digits("99"), self._digits("99"), self._digits("99")])
        amount = f"{whole:,}.{cents}" if self.rng.random() < 0.75 else f"{whole},{cents}"
        return self.rng.choice(["{}"] * 5 + ["${}", "${}", "$ {}", "£{}", "€{}", "{} €", "¥{}", "-{}", "{}-"]).format(
            amount
        )

    def item(self) -> str:
        count = self.rng.choice(["", "", "1 ", "2 ", f"{self.rng.randint(1, 12)} x ", "1x "])
        return f"{count}{self.word()}{self.rng.choice(['', '', ':'])}{' ' * self.rng.randint(1, 4)}{self.price()}"

    def date(self) -> str:
        day, month, year = self.rng.randint(1, 31), self.rng.randint(1, 12), self.rng.randint(1970, 2040)
        hour, minute = self.rng.randint(0, 23), self.rng.randint(0, 59)
        mark = self.rng.choice("//-.")
        return self.rng.choice(
            [
                f"{day:02}{mark}{month:02}{mark}{year}",
                f"{month}{mark}{day}{mark}{year % 100:02} {hour:02}:{minute:02}",
                f"{year}-{month:02}-{day:02}",
                f"{day} {_MONTHS[month - 1]} {year}",
                f"{hour % 12 + 1}:{minute:02} {self.rng.choice('AP')}M",
                f"{hour:02}:{minute:02}:{self.rng.randint(0, 59):02}",
            ]
        )

    def phone(self) -> str:
        patterns = ["(999) 999-9999", "+99 999 999 9999", "999-999-9999", "09999 999999", "+9 (999) 999.9999"]
        return self.rng.choice(["", "", "Tel: ", "Fax ", "Phone: "]) + self._digits(self.rng.choice(patterns))

    def url(self) -> str:
        first, second = (self.rng.choice(self.vocabulary.words[0]).lower() for _ in range(2))
        host = f"{first}.{self.rng.choice(_DOMAINS)}"
        return self.rng.choice([f"www.{host}", f"https://{host}/{second}", f"{second}@{host}", f"http://www.{host}"])

    def code(self) -> str:
        pool = self.rng.choice([string.digits, string.digits + string.ascii_uppercase, ALPHANUMERIC])
        groups = ("".join(self.rng.choices(pool, k=self.rng.randint(1, 7))) for _ in range(self.rng.randint(1, 3)))
        return self.rng.choice(["", "", "", "#", "No. ", f"{self.word()}: "]) + self.rng.choice("-- /_").join(groups)

    def quantity(self) -> str:
        return f"{int(10 ** self.rng.uniform(0, 3))}{self.rng.choice(_UNITS)} {self.word()}"

    def punctuated(self) -> str:
        forms = ["({})", "[{}]", '"{}"', "'{}'", "¿{}?", "¡{}!", "{}!", "{};", "<{}>", "{{{}}}", "*{}*", "{} &", "{} -"]
        return " ".join(self.rng.choice(forms).format(self.word()) for _ in range(2))

    def rare(self) -> str:
        """Words salted with symbols and accents, which real text holds too seldom to learn from."""
        chars = list(self.words())
        for _ in range(1 + len(chars) // 3):
            chars[self.rng.randrange(len(chars))] = self.rng.choice(self.rng.choice([SYMBOLS, _ACCENTED]))
        return "".join(chars)

    def single(self) -> str:
        return self.rng.choice(ALPHANUMERIC + ALPHANUMERIC[:36] + string.digits + "&?{}")

    def separator(self) -> str:
        marks = self.rng.choice("**--==._#") * self.rng.randint(2, 8)
        return self.rng.choice([marks, f"{marks} {self.word()}", marks + self._digits("9999")])

    def line(self, for_shapes: bool = True) -> str:
        """Any kind of line. `for_shapes` adds rare characters, which a language prior should not see."""
        kinds: dict[Callable[[], str], float] = {
            self.prose: 26 if for_shapes else 60,
            self.words: 16,
            self.name: 8,
            self.address: 3,
            self.price: 5,
            self.item: 6,
            self.date: 5,
            self.phone: 3,
            self.url: 3,
            self.code: 9 if for_shapes else 4,
            self.quantity: 2,
            self.punctuated: 3 * for_shapes,
            self.rare: 3 * for_shapes,
            self.single: 5,
            self.separator: 1.5,
            self.amount: 2,
            self.serial: 1.5,
            self.leader: 0.5,
            self.source: 1.5,
            self.signs: 3 if for_shapes else 1,
            self.foreign: 17 * for_shapes,
            self.strange: 1.5 * for_shapes,
            self.choices: 0.4 * for_shapes,
        }
        kind = self.rng.choices(list(kinds), list(kinds.values()))[0]
        text, case = kind(), self.rng.random()
        if kind in (self.url, self.code, self.rare, self.single, self.source, self.foreign):
            return text
        return text.upper().replace("Μ", "µ") if case < 0.42 else string.capwords(text, " ") if case < 0.62 else text


class ForeignWriter(Writer):
    """Most of its lines are not English."""

    def line(self, for_shapes: bool = True) -> str:
        return self.foreign() if self.rng.random() < 0.6 else super().line(for_shapes)

    def printed(self, count: int) -> str:
        return self.foreign(count=count) if self.rng.random() < 0.7 else super().printed(count)
