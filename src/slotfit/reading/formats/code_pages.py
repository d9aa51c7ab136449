"""Guess the encoding of text that is not Unicode.

Firefox's detector (chardetng) decides. The rules here correct it on short samples such as a few
names, and add the encodings of the old Mac and of DOS, which it does not know.
"""

import codecs
import re

LATIN_PAGES = re.compile(r"cp125[02478]|iso8859-(2|4|13)")
# By these names the detector means the larger Windows variants.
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


def guess_page(sample: bytes) -> str:
    from chardetng_py import detect

    name = detect(sample).lower()
    detected = codecs.lookup(EXTENDED.get(name, name)).name
    pages = ("cp1252", "cp1250", "mac_roman", "cp850")
    odd = {page: _oddities(sample.decode(page, "replace")) for page in (*pages, detected)}
    latin = min(pages, key=odd.__getitem__)
    if not LATIN_PAGES.fullmatch(detected):
        if detected == "cp1255" and re.search("[ךםןףץ][א-ת]", sample.decode(detected, "replace")):
            return "cp1251"  # Those letters only end Hebrew words; the bytes are small Cyrillic.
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
    """Whether each letter that the two pages disagree on stands where a Western one would."""
    rest = WESTERN.sub("", text)
    if re.search("[áíóú]", text, re.I):  # Icelandic has these; Croatian and Turkish do not.
        rest = re.sub("[ðþÐÞ]", "", rest)
    return rest == rest.encode("cp1252", "replace").decode(rival, "replace")
