"""Find jobs by any of the words that the timetable shows for them."""

import unicodedata

from slotfit.model.time import NEVER
from slotfit.model.wording import spoken
from slotfit.writing.output import Output
from slotfit.writing.timetable.days import when
from slotfit.writing.timetable.entries import of_plan


def matching(output: Output, text: str) -> list[tuple[int, str]]:
    """Return the jobs that have all the words, by time. A whole name rules out mere parts."""
    model, wanted = output.model, _plain(text)
    found, exact = [], []
    for entry in sorted(of_plan(model, output.parts)):
        shown = [entry.label, *(name for name in entry.people if name not in entry.label)]
        if entry.start != NEVER and not model.untimed:
            shown.append(when(model.axis, entry.start, entry.end))
            shown += [model.machine_name(entry.lane)] if model.machine_names else []
        said = ", ".join(filter(None, [*shown, *entry.crew, spoken(entry.mark)]))
        if all(word in _plain(said) for word in wanted.split()):
            found.append((entry.job, said))
            if wanted in map(_plain, [entry.label, *entry.people, *entry.crew]):
                exact.append((entry.job, said))
    return exact or found


def _plain(text: str) -> str:
    """Strip the text of case and accents, so that "muller" finds Müller."""
    letters = unicodedata.normalize("NFKD", text.strip().casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))
