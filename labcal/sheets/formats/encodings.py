"""Finds a text file's encoding.

Statistical detectors need more text than a sheet has: it may hold one µ and one surname. So a code page is judged by
whether each word that it gives could be a word of some language.
"""

import codecs
import re
import unicodedata
from itertools import islice, pairwise

from labcal.errors import quoted
from labcal.sheets.errors import CellError, Question, SheetError

MAX_WORDS_CHECKED = 2_000
# UTF-32 first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
WINDOWS_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
OLDER_PAGES = {"mac_roman": "Macintosh", "cp850": "MS-DOS"}
# The letters outside ASCII of each language written in Latin script.
_LETTERS = (
    "äöüßé àâæçéèêëîïôœùûü áéíñóúüªº áàâãçéêíóôõúªº àèéìòù àçèéíïòóúü åäöéšž æøåé áðéíóúýþæö äöõüšž "
    "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ çğıöşüâi̇ ąčęėįšųūž āčēģīķļņšūž"
)
_ALPHABETS = [set(letters) for letters in _LETTERS.split()]
_WORDS_OF_ONE_LETTER = set("àáåèéíóøавгжиклмосуяэі")
_SIGNS = set("µ°±½¼¾§©®™€£–—‘’‚“”„«»…·×•‰№´\xa0\xad℃Ω−、。・（）")
_WORD = re.compile(r"[A-Za-z]{0,40}(?:[^\x00-\x7f][A-Za-z]{0,40}){1,40}")


def decode(data: bytes, encoding: str | None) -> tuple[str, str, list[Question]]:
    """Return the text, its encoding and, if the encoding is only a guess, a question that lets the user change it."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    if known := marked or encoding or _unmarked_utf16(data):
        return _decode_as(data, known), known, []
    if control := re.search(rb"[\x00-\x08]", data.rstrip(b"\x00")):
        line = data.count(b"\n", 0, control.start()) + 1
        raise SheetError(f"The file is neither a workbook nor plain text: line {line} has a control character.")
    try:
        return data.decode(), "utf-8", []
    except UnicodeDecodeError as error:
        return _decode_legacy(data, line=data.count(b"\n", 0, error.start) + 1)


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise SheetError(f"Line {line} is not valid {encoding} text. Save the file again as CSV UTF-8.") from None
    except (LookupError, ValueError):
        raise SheetError(f"{quoted(encoding)} is not a known text encoding.") from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Return the kind of UTF-16 that a file with no byte-order mark is in, or None if it is not UTF-16."""
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_legacy(data: bytes, line: int) -> tuple[str, str, list[Question]]:
    """Return what `decode` does, for a file that is not Unicode. `line` is its first line that is not UTF-8."""
    sample = b"\n".join(
        islice((raw_line for raw_line in data.splitlines() if not raw_line.isascii()), MAX_WORDS_CHECKED)
    )
    if re.search(rb"[\xc2\xc3][\x80-\xbf]", sample) and any(map(_is_utf8, sample.splitlines())):
        raise SheetError(f"Line {line} is not in the encoding of the rest of the file, UTF-8. Type it again.")
    words = _words_by_page(sample)
    odd_words = {page: sum(not _is_plausible(word) for word in page_words) for page, page_words in words.items()}
    plausible = [page for page in words if not odd_words[page]]
    plausible = [page for page in plausible if page in WINDOWS_PAGES] or plausible
    ranked = sorted(words, key=lambda page: odd_words[page])
    names = WINDOWS_PAGES | OLDER_PAGES
    choices = tuple((page, f"{names[page]}: {', '.join(words[page][:4])}") for page in ranked)
    # One odd sign in a Western file is too little to take it for another page.
    mostly_western = "cp1252" in words and 2 * odd_words["cp1252"] < len(words["cp1252"])
    if "cp1252" in plausible or (len(plausible) == 1 and not mostly_western):
        page = plausible[0]
        prompt = f"The file does not state its encoding, and is read as {page} ({choices[0][1]})."
        return data.decode(page, errors="replace"), page, [Question("encoding", prompt, choices)]
    examples = ", ".join(f"{quoted(words[page][0])} in {page}" for page in ranked[:3])
    message = f"Line {line} is not UTF-8 and the encoding is unclear: it reads {examples}."
    raise SheetError(
        [CellError(path="", message=f"{message} Give the encoding, or save the file as CSV UTF-8.")],
        [Question("encoding", "Which of these reads correctly?", choices)],
    )


def _is_utf8(line: bytes) -> bool:
    return "\ufffd" not in line.decode(errors="replace")


def _words_by_page(sample: bytes) -> dict[str, list[str]]:
    """Return the words that are not ASCII, as each code page reads them.

    A page is left out if it cannot read the sample, or reads it in the same way as an earlier page.
    """
    words: dict[str, list[str]] = {}
    for page in WINDOWS_PAGES | OLDER_PAGES:
        try:
            text = sample.decode(page)
        except UnicodeDecodeError:
            continue
        page_words = list(dict.fromkeys(match[0] for match in islice(_WORD.finditer(text), MAX_WORDS_CHECKED)))
        if page_words not in words.values():
            words[page] = page_words
    return words


def _is_plausible(word: str) -> bool:
    # Signs stand beside words. Inside one, they are another page's letters.
    if re.search(r"[^\W\d_][±§©®™€£‚„«»…•‰½¼¾][a-z]|[a-z]µ", word):
        return False
    word = re.sub("(?<=[A-Za-z])[²³](?![a-z])", "", word)
    return all(map(_fits_a_language, "".join(" " if sign in _SIGNS else sign for sign in word).split()))


def _fits_a_language(word: str) -> bool:
    if word.isascii():
        return True
    if not word.isalpha():
        return False
    scripts = {unicodedata.name(letter, "").partition(" ")[0] for letter in word}
    if scripts <= {"CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA"} or scripts == {"HANGUL"}:
        return True
    # Ω and MΩ from the Greek page must not pass as Ù and MÙ.
    if len(word) == 1 or (word[:-1] in ("M", "G") and word.isupper()):
        return scripts == {"GREEK"} or word.lower() in _WORDS_OF_ONE_LETTER
    if any(before.islower() and after.isupper() and not after.isascii() for before, after in pairwise(word)):
        return False
    if scripts in ({"CYRILLIC"}, {"GREEK"}):
        return "ς" not in word[:-1] and not word.endswith("σ")
    accented = [letter for letter in word.lower() if not letter.isascii()]
    if len(word) > 2 and len(accented) == len(word):
        return False
    return any(alphabet.issuperset(accented) for alphabet in _ALPHABETS)
