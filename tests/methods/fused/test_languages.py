"""Europe's alphabets and Vietnamese, with no option and with `languages`."""

import shutil

import numpy as np
import pytest
from drawn import face, needs_faces, sign, turned, word

import camocr
from camocr.alphabet import ALPHABET, FAMILY_OF, LANGUAGE_LETTERS
from camocr.methods import fused
from camocr.models.library import SHIPPED
from camocr.recognize.traits import FAMILIES

pytestmark = needs_faces

SENTENCES = {
    "pl": "Gorąca herbata i słodki miód",
    "cs": "Dobrý večer, přátelé z města",
    "hu": "Gyönyörű erdő a folyó mellett",
    "lt": "Šiandien gražus rytas už upės",
    "tr": "Bugün kapıda küçük bir ağaç",
    "hr": "Đak čita knjigu kod kuće",
    "is": "Það er gott veður í dag",
    "el": "Καλημέρα από την πόλη μας",
    "ru": "Завтра магазин открыт до вечера",
    "uk": "Ми їдемо до міста ввечері",
    "bg": "Книгата е върху голямата маса",
    "sr": "Љубав и срећа су у граду",
    "de": "Schöne Grüße aus der Hölle",
}


@pytest.mark.parametrize("code", SENTENCES)
@pytest.mark.parametrize("name", ["arial", "serif"])
def test_the_page_decides(code, name):
    image = sign([SENTENCES[code]], 36, font=face(name))
    assert camocr.read(image).text == camocr.read(image, languages=[code]).text == SENTENCES[code]


@pytest.mark.parametrize("name", ["sans", "serif"])
def test_vietnamese_has_two_marks_on_a_letter(name):
    lines = ["Chúng tôi đến thành phố để học tiếng Việt", "Người bán hoa ngồi ở đầu ngõ"]
    image = sign(lines, 36, font=face(name))
    assert camocr.read(image).text == camocr.read(image, languages=["vi"]).text == "\n".join(lines)


@pytest.mark.parametrize("name", ["sans", "arial"])
def test_shared_shapes_take_the_script_of_their_neighbours_and_an_address_stays_latin(name):
    lines = ["Сергей Орлов", "ТОРГОВЫЙ ЦЕНТР МОСТ", "сорок метров от парка", "orlov@example.com"]
    assert camocr.read(sign(lines, 32, font=face(name))).text.split("\n") == lines


@pytest.mark.parametrize("code", ["ru", "el", "bg"])
def test_no_line_of_a_page_in_another_script_is_read_upside_down(code):
    lines = [" ".join(SENTENCES[code].lower().split()[k : k + 2]) for k in range(4)]
    page = camocr.read(turned(sign(lines, 30, font=face("serif")), 170))
    assert len(page.lines) == 4 and all(abs(line.angle % 360 - 170) < 5 for line in page.lines)


@pytest.mark.parametrize("name", ["sans", "serif", "arial"])
@pytest.mark.parametrize("text", ["ΕΙΣΟΔΟΣ", "ΣΤΑΣΗ", "ΝΗΣΟΣ ΣΑΜΟΣ", "ΕΞΟΔΟΣ ΚΙΝΔΥΝΟΥ", "АПТЕКА", "МЕТРО ПАРК"])
def test_a_sign_in_capitals_has_one_script_and_no_accents(text, name):
    assert camocr.read(sign([text], 40, font=face(name))).text == text
    assert camocr.read_line(word(text, font=face(name))).text == text


@pytest.mark.parametrize("text", ["4.7 MΩ", "100 kΩ", "ΔT is small"])
def test_a_greek_capital_in_a_formula_leaves_its_line_latin(text):
    assert camocr.read_line(word(text, font=face("sans"))).text == text


@pytest.mark.parametrize(
    ("text", "family"),
    [("Wir haben heute keinen Kuchen mehr", "germanic"), ("Nous sommes toujours dans cette maison", "romance")],
)
def test_words_tell_the_language_of_a_line_without_marks(text, family, monkeypatch):
    toolkit = camocr.Reader()._toolkit
    built = toolkit.priors._built
    profiles = []
    monkeypatch.setattr(toolkit.priors, "_built", lambda profile: profiles.append(profile) or built(profile))
    pixels = np.asarray(word(text, font=face("times")))
    assert fused.line(pixels, toolkit, True)
    assert {FAMILY_OF[code] for code in profiles[-1].hinted} == {family}


def test_a_clear_foreign_name_keeps_its_letters_among_german_words():
    lines = ["Wir danken unseren Kunden für ihren Besuch", "Ihr Berater ist heute João Wałęsa"]
    assert camocr.read(sign(lines, 36, font=face("serif"))).text == "\n".join(lines)


@pytest.mark.parametrize("name", ["sans", "serif"])
def test_the_upper_of_two_marks_is_read_from_its_own_ink(name):
    lines = ["tổng tống tồng sữa sửa sứa", "tiền tiến tiện mẫu mẩu mấu", "bẵng bẳng bằng cỡ cở cớ"]
    image = sign(lines, 30, font=face(name))  # the prior is off, since some of these are in no word list
    assert camocr.read(image, languages=["vi"], language_prior=False).text == "\n".join(lines)


def test_a_cyrillic_word_takes_no_latin_letter():
    assert camocr.read_line(word("большöй завод", font=face("serif"))).text == "большой завод"


def test_languages_and_charset_narrow_the_letters():
    image = word("TOP", font=face("arial"))
    assert camocr.read_line(image).text == "TOP"
    assert camocr.read_line(image, languages=["ru"]).text == camocr.read_line(image, charset="ТОРС").text == "ТОР"
    assert camocr.read_line(image, languages=["el"]).text == "ΤΟΡ"
    assert camocr.read_line(word("masło", font=face("arial")), languages=["en"]).text.isascii()
    camocr.Reader(charset=ALPHABET.replace("„", "") + "".join(LANGUAGE_LETTERS.values()))


@pytest.mark.parametrize(
    ("languages", "cause"), [(["pl", "xx"], "'xx'.*be, bg, bs"), ([], "choose from"), ([3], "list of")]
)
def test_bad_languages(languages, cause):
    with pytest.raises(camocr.CamocrError, match=cause):
        camocr.Reader(languages=languages)


def test_a_script_s_tables_load_only_when_a_page_needs_them(monkeypatch):
    monkeypatch.setattr("camocr.models.library._shipped_networks", {})
    reader, asked = camocr.Reader(), []
    arrays = reader._toolkit.library.arrays
    monkeypatch.setattr(reader._toolkit.library, "arrays", lambda name: asked.append(name) or arrays(name))
    reader.read(sign())
    assert not {*FAMILIES, "foreign_classifier", "marks", "tiny_finder", "tiny_classifier"} & set(asked)
    reader.read(sign([SENTENCES["ru"]], font=face("sans")))
    assert FAMILIES.keys() & asked == {"cyrillic"} and "foreign_classifier" in asked
    reader.read(sign([SENTENCES["pl"]], font=face("sans")))
    assert "slavic" in asked and "greek" not in asked


@pytest.mark.parametrize("text", ["ﺔﻨﻳﺪﻤﻟﺍ ﻲﻓ ﻢﻜﺑ ﺎﺒﺣﺮﻣ", "ריעה לש םלוע םולש"])
def test_an_unread_script_gives_no_sure_words(text):
    image = sign([text], 40, font=face("sans"))
    assert not [
        one.text
        for result in (camocr.read(image), camocr.read_line(image))
        for one in result.words
        if one.probability >= 0.9
    ]


def test_the_flag(command, tmp_path):
    word("TOP", font=face("arial")).save(path := tmp_path / "sign.png")
    assert command("read", path, "--crop", "--languages", "uk,bg")[1] == "ТОР\n"


def test_a_folder_s_own_classifier_is_not_replaced_on_a_foreign_page(tmp_path, monkeypatch):
    shutil.copy(SHIPPED / "classifier.npz", tmp_path)
    reader, asked = camocr.Reader(model=tmp_path), []
    arrays = reader._toolkit.library.arrays
    monkeypatch.setattr(reader._toolkit.library, "arrays", lambda name: asked.append(name) or arrays(name))
    assert reader.read(sign([SENTENCES["ru"]], font=face("sans"))).text == SENTENCES["ru"]
    assert "cyrillic" in asked and "foreign_classifier" not in asked
