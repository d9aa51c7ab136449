"""Text in any encoding and with any line ends, as UTF-8 with line feeds."""

import codecs
import re

from slotfit.model.errors import InputError
from slotfit.model.wording import quoted
from slotfit.reading.options import Reading

BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
SAMPLE = 2**16
NOT_TEXT = "is not a text table; save it as CSV, XLSX, ODS, JSON or Parquet"
LATIN_PAGES = re.compile(r"cp125[02478]|iso8859-(2|4|13)")
# By the names on the left, the detector of encodings means the larger Windows variants.
EXTENDED = {
    "big5": "cp950",
    "euc-kr": "cp949",
    "gbk": "gb18030",
    "iso-8859-8": "cp1255",
    "shift_jis": "cp932",
    "windows-874": "cp874",
}
# Typical Western uses of è, ø, æ, ñ and so on, whose bytes are č, ř, ć, ń in cp1250.
WESTERN = re.compile(
    r"(?<![aeiouyáéíý])(?:[èøå](?![aeiouáéíý])|[àìòù]\b)|iè(?=[^\Waeiou])"
    r"|ês\b|[uo]ê(?=[^\Waeiou])|ñ(?=[aeiouáéíóú])|ã[oe]|[hu]ã\b|õe|æi|(?<!p)øer|[aeou]ï|\bà"
    r"|[£¥¿¡](?<!\w.)(?![a-z])|[²³¹¼½¾](?<!\w\w\w.)\b",
    re.I,
)
# Spellings (decoded as cp1252) that speak against a detected encoding, and so for cp1250.
UNLIKELY = {
    "cp1252": re.compile(r"ñ(?:sk|cz)|[bdmnptv]ì[a-z]|[aeiouá]ø[iíá]|[èÈ][aeiouáéí]|iæ\b"),
    "cp1254": re.compile(r"[áíóúšž]|[eiou][b-df-hj-tvz]+ý\b"),
    "cp1257": re.compile("[ao]î"),
    "iso8859-2": re.compile("^(?=.*¹).*[³£êw]"),
    "iso8859-4": re.compile("ì"),
}


def as_utf8(data: bytes, reading: Reading) -> bytes:
    if b"BEGIN:VCALENDAR" in data[:100].upper():
        # A calendar may fold a line in the middle of a letter (RFC 5545, 3.1).
        data = re.sub(rb"\r?\n[ \t](?=[\x80-\xbf])", b"", data)
    marked = next((name for mark, name in BOMS.items() if data.startswith(mark)), None)
    if marked or reading.encoding or b"\0" in data[:SAMPLE] or not data.isascii():
        data = _decoded(data, marked or reading.encoding, reading).lstrip("\ufeff").encode()
    data = data.rstrip(b"\0\x1a") if data.endswith((b"\0", b"\x1a")) else data
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise InputError(f"line {line} has a NUL byte, so this {NOT_TEXT}")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def _decoded(data: bytes, encoding: str | None, reading: Reading) -> str:
    head = data[:SAMPLE].rstrip(b"\0")
    if encoding is None and head.count(0) > len(head) // 8:
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
        reading.warn(f"guessed the encoding {encoding}; if wrong, give `encoding`")
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is None and b"\0" not in head:
            return _decoded(data, _guess(data, error.start, reading), reading)
        if b"\0" in head and not (encoding or "").startswith("utf-"):
            raise InputError(NOT_TEXT) from None
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not {encoding} text; give the right `encoding`") from None
    except (LookupError, UnicodeError):
        raise InputError(f"`encoding` {quoted(encoding)} is unknown; try utf-8 or cp1252") from None


def _guess(data: bytes, first_bad: int, reading: Reading) -> str:
    # Only cells with bytes outside ASCII tell encodings apart, so the sample is made of those.
    begin = data.rfind(b"\n", 0, first_bad) + 1
    cells = re.findall(rb'[^,;\t"\r\n]+', data[begin : begin + 16 * SAMPLE])
    words = [cell for cell in dict.fromkeys(cells) if not cell.isascii()][:500]
    as_is = data[: begin + 16 * SAMPLE].decode(errors="replace")
    if len(as_is) - len(as_is.encode("ascii", "ignore")) > 2 * as_is.count("\ufffd"):
        line = data.count(b"\n", 0, first_bad) + 1
        raise InputError(f"is mostly UTF-8, but line {line} is not; mend it, or give `encoding`")
    guess = _code_page(b" ".join(words))
    example = quoted(words[0].decode(guess, "replace"))
    reading.warn(
        f"guessed the encoding {guess}, which gives {example}; if that is wrong, give `encoding`"
    )
    return guess


def _code_page(sample: bytes) -> str:
    """Guess the encoding of text that is not Unicode.

    Firefox's detector (chardetng) decides. The rules here correct it on short samples such as a few
    names, and add the encodings of the old Mac and of DOS, which it does not know.
    """
    from chardetng_py import detect

    name = detect(sample).lower()
    detected = codecs.lookup(EXTENDED.get(name, name)).name
    pages = ("cp1252", "cp1250", "mac_roman", "cp850")
    odd = {page: _oddities(sample.decode(page, "replace")) for page in (*pages, detected)}
    latin = min(pages, key=odd.__getitem__)
    if not LATIN_PAGES.fullmatch(detected):
        if detected == "cp1255" and re.search("[ךםןףץ][א-ת]", sample.decode(detected, "replace")):
            return "cp1251"  # Final letters amid Hebrew words show that the text is Cyrillic.
        # Latin scripts have the odd accent; the others have whole words outside ASCII.
        beyond = len(re.findall(rb"[\x80-\xff]", sample))
        in_runs = 2 * sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) >= beyond
        in_pairs = 2 * beyond > len(sample.replace(b" ", b""))
        return detected if in_runs or in_pairs else latin
    text = sample.decode("cp1252", "replace")
    if detected in UNLIKELY and UNLIKELY[detected].search(text):
        detected = "cp1250"
    if odd[detected] > odd[latin]:
        return latin
    return "cp1252" if not odd["cp1252"] and _reads_as_western(text, detected) else detected


def _oddities(text: str) -> int:
    """Count signs of a wrong encoding: symbols or capitals inside words, and invalid bytes."""
    odd = text.count("\ufffd") * 10
    for before, letter, after in zip(" " + text, text, text[1:] + " ", strict=False):
        inside = letter in "‘“”„" and before.isalpha() and after.isalpha()
        if inside or (not letter.isascii() and letter not in "’‘“”„«»–—…\xa0°€"):
            odd += not letter.isalpha() and (before.isalpha() or after.isalpha())
            odd += letter.isupper() and before.islower()
    return odd


def _reads_as_western(text: str, rival: str) -> bool:
    """Tell whether each letter on which cp1252 and `rival` differ is used as in Western words."""
    rest = WESTERN.sub("", text)
    if re.search("[áíóú]", text, re.I):  # These vowels are Icelandic, not Croatian or Turkish.
        rest = re.sub("[ðþÐÞ]", "", rest)
    return rest == rest.encode("cp1252", "replace").decode(rival, "replace")
