"""The column headings that are recognised without the user naming them."""

import re
import unicodedata
from collections.abc import Set

# The headings of each role. If two columns match one role, the user is asked to choose.
HEADINGS = {
    "id": (
        "id, job id, task id, identifier, job, task, name, label, key, ref, reference, booking,"
        " appointment, patient, talk, order, flight, truck"
    ),
    "release": (
        "release, released, release time, release date, release at, ready, ready time, ready at,"
        " earliest, earliest start, earliest time, earliest date, available, available from,"
        " not before, window start, arrival, arrival time"
    ),
    "deadline": (
        "deadline, due, due date, due time, due by, due at, deadline date, deadline time,"
        " finish by, done by, complete by, latest finish, latest end, window end"
    ),
    "latest_start": "latest start, last start, start by, latest start time",
    "weight": "weight, weights, value, profit, reward",
    "after": "after, predecessor, predecessors, depends on, dependencies",
    "duration": "duration, durations, length, processing time, service time, job length, minutes",
    "start": "start, start time, starts, begin, from, since",
    "end": "end, end time, ends, finish, to, until",
    "machine": "machine",
    "machines": "machines, capacity, rooms, count",
    "status": "status",
}
# These headings count only if the table has none of the role's HEADINGS.
WEAKER = {
    "release": "start, start time, start date, from, begin",
    "deadline": "end, end time, end date, to, until, finish, latest, not after",
}
# The first cell of a row that ends a table: a total, or the end of a Markdown code block.
FOOTER_LABEL = re.compile(
    r"(?i)((grand |sub)?totals?|sum|summe|gesamt|totale?|totaal|итого|合計):?|```"
)
BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]")
UNIT_SUFFIX = re.compile(r"\b(?:in )?(ms|s|secs?|seconds|m|mins?|minutes|h|hrs?|hours|d|days)$")


def words(heading: object) -> str:
    """Return a heading in lower case, with punctuation and camelCase turned into spaces."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", str(heading)))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def key(heading: object) -> str:
    """Reduce a heading to its letters and digits, without a remark in brackets or a unit."""
    plain = words(BRACKETED.sub("", str(heading)[:200]))
    return (UNIT_SUFFIX.sub("", plain).strip() or plain).replace(" ", "")


def keys(headings: str) -> list[str]:
    return [key(heading) for heading in headings.split(",") if heading]


KNOWN = frozenset(keys(",".join([*HEADINGS.values(), *WEAKER.values()])))
DEADLINES = set(keys(f"{HEADINGS['deadline']}, {WEAKER['deadline']}, {HEADINGS['latest_start']}"))


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


DAY_WORDS = _set(
    "date day weekday dow datum tag wochentag jour fecha dia día data giorno dag weekdag"
)
RANGE_WORDS = _set(
    "window timewindow slot timeslot range period interval availability shift zeitfenster créneau"
)
# The words by which a grid labels its row or column of times.
WHEN_WORDS = DAY_WORDS | RANGE_WORDS | _set("time hour start end from to")
# Under these headings, an end before its start is not taken to mean pm or the next day.
PROMISES = _set("release released deadline due")
# The words that make a longer heading one end of a window.
OPENING = _set("release released ready earliest early start begin from open opening arrival")
CLOSING = _set("deadline due latest late end finish to until till close closing")
# Words that cast no doubt on a role: "Delivery start" is surely a release, unlike "Lunch start".
NEUTRAL = _set(
    "time window timewindow tw slot date day week of the in at by is job task order delivery pickup"
    " appointment appt visit service shift event session meeting interview exam booking request"
    " requested preferred planned scheduled allowed possible available availability customer"
    " patient work total expected estimated required min minute h hr hour s sec second"
)
ID_WORDS = _set("id name code number no")
NAME_WORDS = _set(
    "name nom nombre nome naam namn navn nimi imię имя vorname nachname prénom surname heisst"
    " 名前 氏名 姓名 nickname"
)
PERSON_WORDS = _set(
    "participant teilnehmer teilnehmende person who student respondent attendee candidate member"
)
# These words name whom a parents' evening or a rota is for, and the groups that they share.
WHO_WORDS = _set(
    "family parent guardian child pupil volunteer familie eltern kind schüler famille élève enfant"
    " familia alumno leerling elev"
)
GROUP_WORDS = _set(
    "class form grade year group homeroom section house room klasse jahrgang gruppe classe clase"
    " curso klas klass turma"
)
STAMP = re.compile(
    r"time ?stamp|zeitstempel|horodat|marca temporal|carimbo|tijdstempel|informazioni cronologiche"
    r"|タイムスタンプ|отметка времени|submi(tted|ssion)|responded|recorded|created|modified"
    r"|^completion time$|^start time$|^startzeit$|fertigstellungszeit|^heure de (début|fin)$"
)


def is_known(heading: object) -> bool:
    return key(heading) in KNOWN


def mentions(heading: object, wanted: Set[str]) -> bool:
    """Tell whether a heading has one of the `wanted` words, or its plural."""
    return not wanted.isdisjoint(singulars(heading))


def is_name(heading: str) -> bool:
    found = set(singulars(heading))
    return bool(found & NAME_WORDS) or (len(found) < 3 and bool(found & PERSON_WORDS))


def is_group(heading: str) -> bool:
    """Tell whether a heading names what several people share, as "Class" or "Pupil's year" do."""
    found = [word for word in singulars(heading) if word not in ID_WORDS]
    has_name_too = re.search(r"(?i)name ?([&/,+]|and )", heading)
    return bool(found) and found[-1] in GROUP_WORDS and not has_name_too


def says_who(heading: str) -> bool:
    """Tell whether a heading names a person or a family."""
    return (is_name(heading) or mentions(heading, WHO_WORDS)) and not is_group(heading)


def says_day(heading: str) -> bool:
    found = set(singulars(heading))
    return key(heading) == "dayofweek" or bool(found and found - {"of", "the", "week"} <= DAY_WORDS)


def is_stamp(heading: str) -> bool:
    """Tell whether a form puts the time of an answer under this heading."""
    return bool(STAMP.search(words(heading)))


def singulars(heading: object) -> list[str]:
    """List the words of a heading, without a remark in brackets and without plural endings."""
    found = words(BRACKETED.sub("", str(heading)[:200])).split()
    return [re.sub(r"(?<=\w\w[^s])s$", "", re.sub(r"ies$", "y", word)) for word in found]


def loose_role(heading: object) -> tuple[str | None, bool]:
    """Return the role that a longer or plural heading suggests, and if its other words agree."""
    found = set(singulars(heading))
    rest = found - NEUTRAL
    for role in ("duration", "weight", "after"):
        for name in map(set, map(singulars, HEADINGS[role].split(","))):
            if name <= found and rest <= name and (name != {"minute"} or found == name):
                return role, True
    plain = rest <= OPENING | CLOSING or bool(found & {"deadline", "release"})
    if found & {"latest", "last"} and found & {"start", "begin", "arrival"}:
        return "latest_start", plain
    if found & OPENING and found & CLOSING:
        return None, False
    if found & (OPENING | CLOSING):
        return "release" if found & OPENING else "deadline", plain
    is_label = "".join(singulars(heading)) in keys(HEADINGS["id"])
    return ("id", True) if is_label or found & ID_WORDS else (None, False)


def is_about_time(heading: object) -> bool:
    role, plain = loose_role(heading)
    is_time = plain and role in ("release", "deadline", "latest_start", "duration")
    return is_time or key(heading) in DEADLINES


def is_loosely_known(heading: object) -> bool:
    """Tell whether a cell looks like a heading. Data such as "Task 1" does not."""
    if is_known(heading):
        return True
    if re.search(r"\d", str(heading)):
        return False
    found = set(singulars(heading))
    says_when = bool(found) and found <= DAY_WORDS | RANGE_WORDS | {"time"}
    return loose_role(heading)[1] or is_stamp(str(heading)) or says_when
