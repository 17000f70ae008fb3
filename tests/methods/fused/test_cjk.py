"""Chinese, Japanese and Korean, drawn in a face that no model was trained on."""

import pickle
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from drawn import CARD, CJK_FACE, check_result, encoded, needs_cjk_face, noisy, sign, sized, turned, word, write
from pdfs import words_by_pdfium
from PIL import Image, ImageDraw

import camocr
from camocr.errors import OptionError

pytestmark = needs_cjk_face

CARDS = {
    "simplified": ["明月山水科技有限公司", "地址：河东路128号三层", "欢迎您再来，谢谢！"],
    "traditional": ["長春圖書館閱覽室", "開放時間：每週二至週日", "請勿飲食，保持安靜。"],
    "japanese": ["東京駅から歩いて五分です。", "コーヒーとケーキのお店", "営業時間は10時から"],
    "korean": ["서울특별시 중앙 도서관", "오늘은 문을 닫습니다.", "전화 02-555-0134"],
}
POEM = ["春眠不覺曉", "處處聞啼鳥", "夜來風雨聲", "花落知多少"]
PROSE = [
    "今天早上我们一起到河边散步看见",
    "许多小鸟在树上唱歌孩子们在草地",
    "上放风筝大家都觉得非常高兴直到",
    "中午才回家吃饭。",
]


def card(lines, **options):
    return sign(lines, font=CJK_FACE, **options)


def crop(text, **options):
    return word(text, font=CJK_FACE, **options)


def columns(texts, size=36, pitch=1.7, margin=1.0):
    """From the right."""
    width = size * (pitch * (len(texts) - 1) + 1 + 2 * margin)
    image = Image.new("L", (int(width), int(size * (1.08 * max(map(len, texts)) + 2 * margin))), 235)
    for k, text in enumerate(texts):
        for n, char in enumerate(text):
            write(
                image,
                (width - size * (margin + 0.5 + pitch * k), size * (margin + 0.54 + 1.08 * n)),
                char,
                size,
                font=CJK_FACE,
                anchor="mm",
            )
    return image


@pytest.mark.parametrize("writing", CARDS)
@pytest.mark.parametrize(("angle", "ink", "ground"), [(0, 20, 235), (32, 240, 50), (180, 20, 235), (-100, 20, 235)])
def test_a_card_is_read_with_no_option(writing, angle, ink, ground):
    image = noisy(turned(card(CARDS[writing], ink=ink, ground=ground), angle))
    page = camocr.read(image)
    assert page.text == "\n".join(CARDS[writing]) and not page.unread
    assert abs((page.angle - angle + 180) % 360 - 180) < 3
    check_result(page, image.shape)


@pytest.mark.parametrize("languages", [None, ["zh"], ["ja", "ko", "zh", "de"]])
@pytest.mark.parametrize("text", ["明天和日月", "森林里的树木", "好女子相信八卦", "第3章共25页", "请用Linux系统"])
def test_the_recogniser_settles_the_cuts(languages, text):
    assert camocr.read_line(crop(text), languages=languages).text == text


def test_mere_strokes_are_read_once_their_language_is_named():
    assert camocr.read_line(crop("川上一二三"), languages=["zh"]).text == "川上一二三"


@pytest.mark.parametrize("angle", [0, 25, 90, 180])
def test_columns_are_ordered_from_the_right(angle):
    page = camocr.read(turned(columns(POEM), angle))
    assert page.text == "\n".join(POEM) and len(page.blocks) == 1
    assert abs((page.angle - angle + 180) % 360 - 180) < 4
    assert camocr.read_line(turned(columns(POEM[:1], margin=0.15), angle)).text == POEM[0]


def test_close_rows_are_not_read_down_the_page():
    image = Image.new("L", (540, 220), 235)
    for k, line in enumerate(PROSE):
        write(image, (30, 25 + 42 * k), line, 32, font=CJK_FACE)
    assert (page := camocr.read(image)).text == "\n".join(PROSE)
    assert page.to_markdown() == "".join(PROSE) + "\n"


def test_two_columns_of_prose_are_no_table():
    text = "".join(PROSE) * 4
    lines, image = [text[k : k + 16] for k in range(0, 12 * 16, 16)], Image.new("L", (1040, 300), 235)
    for k, line in enumerate(lines):
        write(image, (30 + 520 * (k // 6), 25 + 42 * (k % 6)), line, 28, font=CJK_FACE)
    assert (page := camocr.read(image)).text == "\n".join(lines) and not page.tables


def test_a_full_stop_that_hangs_below_the_baseline_among_hangul_is_no_comma():
    image, x = Image.new("L", (640, 160), 235), 30
    write(image, (x, 25), CARDS["korean"][0], 36, font=CJK_FACE)
    for part in ("전화 854", ".", "9083 내선 2", ".", "7"):
        write(image, (x, 85 + 5 * (part == ".")), part, 36, font=CJK_FACE)
        x += sized(CJK_FACE, 36).getlength(part)
    assert camocr.read(image).lines[1].text == "전화 854.9083 내선 2.7"


def test_spread_characters_get_no_spaces_but_a_wide_gap_is_one():
    assert camocr.read_line(crop("安全出口", squeeze=-18)).text == "安全出口"
    assert camocr.read(card(["联系电话　　办公地点", "欢迎光临"])).lines[0].text == "联系电话 办公地点"


@pytest.mark.parametrize("text", ["姓\u3000\u3000\u3000名", "安\u3000\u3000全\u3000\u3000出\u3000\u3000口"])
def test_a_crop_is_read_across_wide_gaps(text):
    assert "".join(camocr.read_line(crop(text), languages=["zh"]).text.split()) == "".join(text.split())


def test_latin_lines_and_words_keep_their_own_reader():
    lines = ["北京远山贸易公司", "Harbour Trading Ltd", "邮箱：sales@example.com", "咖啡馆Café Müller欢迎您"]
    assert camocr.read(card(lines)).text == "\n".join(lines)


def test_each_character_has_its_own_ink_and_alternatives():
    text, size = "明川们。小", 48
    image, inks = Image.new("L", (size * 7, 2 * size), 235), []
    for k, char in enumerate(text):
        inks.append(
            np.asarray(write(Image.new("L", image.size, 235), (size * (k + 1), 18), char, size, font=CJK_FACE)) < 128
        )
        write(image, (size * (k + 1), 18), char, size, font=CJK_FACE)
    page = camocr.read(image)
    assert page.text == text
    for char, ink in zip(page.chars, inks, strict=True):
        (x0, y0, x1, y1), found = char.box, np.zeros_like(ink)
        found[y0:y1, x0:x1] = char.mask
        assert (found & ink).sum() / (found | ink).sum() > 0.85
        assert char.confidence + sum(chance for _, chance in char.alternatives) < 1.001
    assert any(char.alternatives for char in page.chars)


def test_a_blotted_character_is_not_sure():
    image = crop("我们今天去学校上课")
    ImageDraw.Draw(image).ellipse((172, 10, 202, 42), 20)
    line = camocr.read_line(image)
    assert line.text[:4] == "我们今天" and line.text[-4:] == "学校上课"
    assert all(char.confidence < 0.9 for char in line.chars[4:-4])


def test_languages_narrow_the_scripts():
    korean, chinese = crop("도서관 입구"), card(CARDS["simplified"])
    assert camocr.read_line(korean, languages=["ko"]).text == "도서관 입구"
    assert not any("가" <= char <= "힣" for char in camocr.read_line(korean, languages=["zh"]).text)
    page = camocr.read(chinese, languages=["en"])
    assert page.text.isascii() and page.unread
    with pytest.raises(OptionError, match="does not read zh"):
        camocr.Reader(method="plsl", languages=["zh"])


def test_a_charset_may_have_these_characters():
    assert camocr.read_line(crop("京A80351"), charset="京沪粤ABC0123456789").text == "京A80351"
    assert set(camocr.read(card(["东南西北 Exit 42", "上下左右"]), charset="东南西北").text) <= set("东南西北 \n")
    assert camocr.read(card(CARDS["simplified"]), charset="0123456789").text.isascii()
    with pytest.raises(OptionError, match="does not know"):
        camocr.Reader(charset="京𠀀")


@pytest.mark.parametrize("vertical", [False, True])
def test_a_known_text_is_placed_by_recognition(vertical):
    image = columns(["明天去北京"], margin=0.15) if vertical else crop("明天去北京")
    right, wrong = camocr.align(image, "明天去北京"), camocr.align(image, "明天去南京")
    assert [char.box for char in right.chars] == [char.box for char in camocr.read_line(image).chars]
    assert right.confidence > 0.8 > 0.5 > wrong.confidence and abs(right.angle) < 3
    assert np.argmin([char.confidence for char in wrong.chars]) == 3


def test_another_engine_s_lines_are_aligned():
    image = card(CARDS["simplified"])
    read = camocr.read(image)
    page = camocr.align_lines(image, [(line.quad, line.text) for line in read.lines])
    assert page.text == read.text and page.confidence > 0.7
    assert np.abs(np.subtract([c.box for c in page.chars], [c.box for c in read.chars])).max() <= 2


@pytest.mark.parametrize("lines", [CARDS["japanese"], POEM], ids=["rows", "columns"])
def test_every_export_has_the_text(lines):
    image = columns(lines) if lines is POEM else card(lines)
    page = camocr.read(image)
    assert camocr.Page.from_json(page.to_json()) == page == pickle.loads(pickle.dumps(page))
    assert page.to_layout_text().split() == lines and "".join(page.to_markdown().split()) == "".join(lines)
    assert "".join(line[0] for line in page.to_box().splitlines()).replace("\t", "") == "".join(lines)
    assert "".join("".join(ElementTree.fromstring(page.to_hocr()).itertext()).split()).endswith("".join(lines))
    assert all(line in export for line in lines for export in (page.to_alto(), page.to_page_xml(), page.to_tsv()))


def test_a_table_s_cells_hold_these_characters():
    rows = [["名称", "数量", "产地"], ["苹果", "12", "山东"], ["茶", "350", "福建"], ["大米", "8", "黑龙江"]]
    image = Image.new("L", (620, 300), 240)
    pen = ImageDraw.Draw(image)
    for k, row in enumerate(rows):
        for n, text in enumerate(row):
            pen.rectangle((40 + 180 * n, 30 + 60 * k, 220 + 180 * n, 90 + 60 * k), None, 30, 2)
            pen.text((60 + 180 * n, 42 + 60 * k), text, 20, sized(CJK_FACE, 30))
    assert [table.rows for table in camocr.read(image).tables] == [rows]


@pytest.mark.parametrize("lines", [CARDS["simplified"], POEM], ids=["rows", "columns"])
def test_a_searchable_pdf_has_each_line(lines):
    image = columns(lines) if lines is POEM else card(lines)
    assert words_by_pdfium(camocr.searchable_pdf(encoded(image))) == [lines]


def test_the_explanation_shows_the_cells(command, tmp_path):
    card(CARDS["korean"]).save(tmp_path / "card.png")
    assert command("explain", tmp_path / "card.png", "--output", tmp_path)[0] == 0
    assert "read as korean" in next(tmp_path.glob("*.html")).read_text()


def grating():
    image = Image.new("L", (640, 200), 225)
    for x in range(30, 600, 46):
        for dx, dy in np.ndindex(2, 2):
            ImageDraw.Draw(image).rectangle((x + 18 * dx, 80 + 18 * dy, x + 18 * dx + 18, 98 + 18 * dy), None, 30, 3)
    return image


@pytest.mark.parametrize(
    "image", [grating(), sign(["* " * 16, "#" * 20, "=" * 20]), noisy(Image.new("L", (400, 300), 128), 50)]
)
def test_patterns_gain_no_ideograph(image):
    assert max(camocr.read(image).text + camocr.read_line(image).text, default="") < "⺀"


def test_other_text_loads_none_of_these_models():
    script = f"import camocr; camocr.read({str(CARD)!r}); print(*(p.stem for p in camocr.models.library._shipped))"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "classifier" in loaded and not [name for name in loaded if name.startswith("cjk") and name != "cjk_spotter"]
