"""Text in any encoding and with any line ends, as UTF-8 with line feeds."""

import codecs
import re

from slotfit.model.errors import InputError
from slotfit.model.wording import quoted
from slotfit.reading.formats.code_pages import guess_page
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


def as_utf8(data: bytes, reading: Reading) -> bytes:
    if b"BEGIN:VCALENDAR" in data[:100].upper():
        # A calendar may fold a line in the middle of a letter (RFC 5545, 3.1).
        data = re.sub(rb"\r?\n[ \t](?=[\x80-\xbf])", b"", data)
    marked = next((name for mark, name in BOMS.items() if data.startswith(mark)), None)
    if marked or reading.encoding or b"\0" in data[:SAMPLE] or not data.isascii():
        data = _decoded(data, marked or reading.encoding, reading).lstrip("\ufeff").encode()
    data = data.rstrip(b"\0\x1a") if data.endswith((b"\0", b"\x1a")) else data
    if (nul := data.find(b"\0")) >= 0:
        line = data.count(b"\n", 0, nul) + 1
        raise InputError(f"line {line} has a NUL byte, so this {NOT_TEXT}")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def _decoded(data: bytes, encoding: str | None, reading: Reading) -> str:
    head = data[:SAMPLE].rstrip(b"\0")
    if encoding is None and head.count(0) > len(head) // 8:
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
        reading.warnings.append(f"guessed the encoding {encoding}; if wrong, give `encoding`")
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
    guess = guess_page(b" ".join(words))
    example = quoted(words[0].decode(guess, "replace"))
    reading.warnings.append(
        f"guessed the encoding {guess}, which gives {example}; if that is wrong, give `encoding`"
    )
    return guess
