"""The column headings that are recognised unasked."""

import re
import unicodedata

# Any one of these is taken for its role. Two of them are a question for the user.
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
# These count only if none of the above is there.
WEAKER = {
    "release": "start, start time, start date, from, begin",
    "deadline": "end, end time, end date, to, until, finish, latest, not after",
}
UNIT_SUFFIX = re.compile(r"\b(?:in )?(ms|s|secs?|seconds|m|mins?|minutes|h|hrs?|hours|d|days)$")


def words(heading: object) -> str:
    """A heading in lower case, with punctuation and camelCase turned into single spaces."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", str(heading)))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def key(heading: object) -> str:
    """What is compared: the letters and digits, without a remark in brackets or a unit."""
    plain = words(re.sub(r"[(\[][^()\[\]]*[)\]]", "", str(heading)[:200]))
    return (UNIT_SUFFIX.sub("", plain).strip() or plain).replace(" ", "")


def keys(headings: str) -> list[str]:
    return [key(heading) for heading in headings.split(",") if heading]


KNOWN = frozenset(keys(",".join([*HEADINGS.values(), *WEAKER.values()])))
