"""An archive with a calendar for each person, or for each job if there are no people."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import IO
from unicodedata import category, normalize
from zipfile import ZIP_DEFLATED, ZipFile

from slotfit.model.wording import CONTROL
from slotfit.writing.output import Output
from slotfit.writing.to_ical import calendar, events

FORBIDDEN = re.compile(rf'[<>:"/\\|?*]|{CONTROL.pattern}')
DEVICE = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)")
LONGEST_NAME = 150  # A file's name gets this many bytes, of the 255 that file systems allow.


def write_zip(output: Output, file: IO[bytes]) -> None:
    each_event, jobs = list(events(output)), output.rows.jobs
    owners = list(output.handouts().items())
    if not owners and jobs is not None:
        owners = [(output.model.label(job), [row]) for row, job in enumerate(jobs.tolist())]
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for (name, rows), stem in zip(owners, file_names(name for name, _ in owners), strict=True):
            title = f"{output.title}: {name}" if output.title else name
            own = calendar(title, (each_event[k] for k in rows))
            archive.writestr(f"{stem}.ics", b"".join(own))


def file_names(names: Iterable[str]) -> Iterator[str]:
    """Yield names that Windows, macOS and Linux all unpack into one folder, as different files."""
    taken, repeats = set(), Counter[str]()
    for name in names:
        # Windows may turn a look-alike, such as a full-width slash, into the sign itself.
        letters = normalize("NFC", name).replace(" / ", " - ")
        safe = "".join("_" if FORBIDDEN.search(normalize("NFKC", c)) else c for c in letters)
        safe = safe.encode()[:LONGEST_NAME].decode(errors="ignore").strip(". ") or "_"
        stem = safe = f"_{safe}" if DEVICE.match(safe) else safe
        while _folded(stem) in taken:
            repeats[_folded(safe)] += 1
            stem = f"{safe} ({repeats[_folded(safe)] + 1})"
        taken.add(_folded(stem))
        yield stem


def _folded(name: str) -> str:
    """Return a key that is equal for names which some file system takes for the same."""
    folded = normalize("NFKD", normalize("NFKD", name).upper().casefold())
    return "".join(letter for letter in folded if category(letter) != "Cf")
