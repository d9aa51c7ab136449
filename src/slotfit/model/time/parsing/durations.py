"""Lengths of time, from and to text."""

import re
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np

from slotfit.model.time import DAY, SECOND
from slotfit.model.time.parsing.decimals import as_fraction

UNITS = {
    name: size
    for names, size in [
        ("us µs microsecond microseconds", 1),
        ("ms millisecond milliseconds", 1000),
        ("s sec secs second seconds", SECOND),
        ("m min mins minute minutes", 60 * SECOND),
        ("h hr hrs hour hours", 3600 * SECOND),
        ("d day days", DAY),
        ("w week weeks", 7 * DAY),
    ]
    for name in names.split()
}
AMOUNT = r"\d{1,20}(?:[.,]\d{1,20})?"
PART = re.compile(rf"({AMOUNT})\s*([a-zµ]+)\s*")
ON_A_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?")
# Months and years have no fixed length, so M is accepted only after the T.
ISO = re.compile(rf"p((?:{AMOUNT}[wd])*)(?:t((?:{AMOUNT}[hms])+))?")
NUMBER = re.compile(r"[+-]?(\d{1,40}\.?\d{0,40}|\.\d{1,40})(e[+-]?\d{1,2})?")


def microseconds(value: object) -> Fraction | None:
    """Measure a timedelta, or text such as 15min, 1h30m, 0:15 or PT15M. Else return None."""
    if isinstance(value, timedelta):
        extra = Fraction(getattr(value, "nanoseconds", 0), 1000)
        return (value.days * 86_400 + value.seconds) * SECOND + value.microseconds + extra
    if isinstance(value, np.timedelta64):
        unit, step = np.datetime_data(value.dtype)
        size = {"ns": Fraction(1, 1000), "M": None}.get(unit, UNITS.get(unit.lower()))
        if size is None or np.isnat(value):
            return None
        return Fraction(int(value.astype(np.int64)) * step * size)
    return _from_text(value.strip().lower()) if isinstance(value, str) else None


def _from_text(text: str) -> Fraction | None:
    clock, iso = ON_A_CLOCK.fullmatch(text), ISO.fullmatch(text)
    if clock:
        days, hours, minutes, seconds = (Fraction(part or 0) for part in clock.groups())
        return (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * SECOND
    if iso:
        text = iso[1] + (iso[2] or "")
    text = re.sub(r"(\d\s*h\s*[0-5]\d)$", r"\1m", text)
    parts = PART.findall(text)
    if not parts or PART.sub("", text) or any(unit not in UNITS for _, unit in parts):
        return None
    return sum((Fraction(size.replace(",", ".")) * UNITS[unit] for size, unit in parts), Fraction())


def plain_number(value: object) -> Fraction | None:
    """Return the exact value of a number, or of text that spells one, and else None."""
    if isinstance(value, str):
        text = value.strip().lower()
        return Fraction(Decimal(text)) if NUMBER.fullmatch(text) else None
    return as_fraction(value)


def in_words(span: int) -> str:
    """Say a number of microseconds as a planner would, such as "1 h 30 min"."""
    parts, rest = [], abs(span)
    for unit in ("d", "h", "min"):
        whole, rest = divmod(rest, UNITS[unit])
        if whole:
            parts.append(f"{whole} {unit}")
    if rest or not parts:
        parts.append(f"{Decimal(rest) / SECOND:f} s")
    return ("-" if span < 0 else "") + " ".join(parts)
