"""The page's work as one file of JSON. It comes from anywhere, so nothing in it is trusted."""

import json
from base64 import b64decode, b64encode
from hashlib import sha256
from typing import Any, NamedTuple, get_type_hints

from slotfit.changes import changes
from slotfit.changes.draft import Edits
from slotfit.changes.records import Record
from slotfit.model.errors import InputError
from slotfit.model.wording import quoted
from slotfit.page.fields import FIELDS
from slotfit.page.guard import MOST_BYTES, MOST_MEGABYTES
from slotfit.page.inputs import FILES, Inputs, as_label
from slotfit.page.kinds import KINDS
from slotfit.questions import QUESTIONS
from slotfit.reading.declared import OPTIONS
from slotfit.reading.formats.source import InMemory

FORMAT, VERSION, SUFFIX = "slotfit saved work", 1, ".slotfit"
SETTINGS = {*FIELDS, *(name for kind in KINDS.values() for name in kind.settings)}
WAYS = [None, *(name for name, question in QUESTIONS.items() if question.way_out)]


class Saved(NamedTuple):
    inputs: Inputs
    edits: Edits
    is_shown: bool
    """Whether the plan `edits.kept` was on the screen, and so is to come back as it is."""
    is_edited: bool
    caveat: str


def is_saved_work(name: str, data: bytes) -> bool:
    return name.lower().endswith(SUFFIX) or f'"format": "{FORMAT}"'.encode() in data[:60]


def as_bytes(work: Saved) -> bytes:
    inputs, edits = work.inputs, work.edits
    data = {
        "format": FORMAT,
        "version": VERSION,
        "kind": inputs.kind,
        "settings": dict(inputs.settings),
        "declined": sorted(inputs.declined),
        "way": inputs.way,
        "changes": [each._asdict() for each in edits.changes],
        "is_shown": work.is_shown,
        "is_edited": work.is_edited,
        "caveat": work.caveat,
        "plan": [each._asdict() for each in edits.kept],
        "told": [each._asdict() for each in edits.told],
        "files": {
            role: {
                "name": as_label(file.name),
                "sha256": sha256(file.data).hexdigest(),
                "base64": b64encode(file.data).decode(),
            }
            for role, file in inputs.files.items()
        },
    }
    content = json.dumps(data, ensure_ascii=False).encode(errors="replace")
    if len(content) > MOST_BYTES:
        raise InputError(
            f"This work would take more than {MOST_MEGABYTES} MB, and so could not be opened again."
            " Download the plan, and keep it with your files."
        )
    return content


def opened(name: str, content: bytes) -> Saved:
    try:
        data = json.loads(content)
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            fault = "is not work that was saved from this page. Choose a file that it saved"
        elif _checked(data["version"], int) > VERSION:
            fault = "was saved by a newer slotfit. Install that to open it"
        else:
            json.dumps(data, ensure_ascii=False).encode()  # Half a character could not be shown.
            return _work(data)
    except (ValueError, KeyError, RecursionError):
        fault = "is damaged, or is not work that was saved from this page. Choose another copy"
    raise InputError(f"{quoted(name)} {fault}. Nothing here has changed.")


def _work(data: dict[str, Any]) -> Saved:
    files = {role: _file(each) for role, each in _checked(data["files"], dict).items()}
    settings, kind = _checked(data["settings"], dict), _checked(data["kind"], str)
    _require("jobs" in files and files.keys() <= FILES.keys() and settings.keys() <= SETTINGS)
    _require(data["version"] == VERSION and kind in KINDS and data["way"] in WAYS)
    for name, value in settings.items():
        option = OPTIONS[name]
        _checked(value, bool if option.is_switch else list if option.repeats else str)
        _texts(value if isinstance(value, list) else [])
    declined = frozenset(_texts(data["declined"]))
    inputs = Inputs(files, settings, data["way"], kind=kind, declined=declined)
    kept, told = _rows(data["plan"], Record), _rows(data["told"], Record)
    edits = Edits(_rows(data["changes"], changes.Change), kept, told)
    _require(all(each.kind in changes.KINDS for each in edits.changes))
    is_shown, is_edited = _checked(data["is_shown"], bool), _checked(data["is_edited"], bool)
    return Saved(inputs, edits, is_shown, is_edited, _checked(data["caveat"], str))


def _file(entry: object) -> InMemory:
    name, digest, text = _texts([_checked(entry, dict)[k] for k in ("name", "sha256", "base64")])
    data = b64decode(text, validate=True)
    _require(sha256(data).hexdigest() == digest)
    return InMemory(as_label(name), data)


def _rows(rows: object, kind: Any) -> tuple[Any, ...]:
    """Read rows of a named tuple whose fields are text, truth values, or tuples of text."""

    def value(given: object, of_type: type) -> Any:
        return _checked(given, of_type) if of_type in (str, bool) else _texts(given)

    types = get_type_hints(kind).items()
    return tuple(
        kind(*(value(_checked(row, dict)[name], of_type) for name, of_type in types))
        for row in _checked(rows, list)
    )


def _texts(values: object) -> tuple[str, ...]:
    return tuple(_checked(each, str) for each in _checked(values, list))


def _checked(value: object, kind: type) -> Any:
    _require(type(value) is kind)
    return value


def _require(is_right: bool) -> None:
    if not is_right:
        raise ValueError
