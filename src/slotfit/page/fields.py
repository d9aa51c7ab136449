"""The form's fields. Only these options can be set from the page, and none of them is a file."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from slotfit.page.inputs import FILES
from slotfit.wording import respelled, visible

# In a list of columns, the empty value leaves the choice to the reader.
NO_COLUMN, COLUMN = "none", "column:"


class Field(NamedTuple):
    name: str
    label: str
    hint: str = ""
    """For a column, what happens if none is chosen."""
    choices: Mapping[str, str] | None = None
    is_column: bool = False
    repeats: bool = False


def _column(name: str, label: str, hint: str = "not used", *, repeats: bool = False) -> Field:
    return Field(name, label, hint, is_column=True, repeats=repeats)


FOUND = "found by its heading"
SHORT = (
    Field("slot", "Slot length", "such as 30min or 1h"),
    Field("machines", "Rooms (machines)", "a number, or names: Aula, Lab"),
    Field("hours", "Opening hours", "such as Mon-Fri 9:00-12:00,13:00-17:00"),
    _column("id", "Name", FOUND),
    _column("release", "Earliest start", FOUND),
    _column("deadline", "Finished by", FOUND),
)
MORE = {
    "More columns": (
        _column("windows", "Possible times", FOUND, repeats=True),
        _column("latest_start", "Latest start", FOUND),
        _column("duration", "Duration", FOUND),
        _column("after", "Comes after", FOUND),
        _column("weight", "Importance", FOUND),
        _column("one_per", "One job for each"),
        _column("on", "Allowed rooms"),
        _column("people", "People needed", repeats=True),
        _column("by", "Separate plan for each"),
        _column("cost", "Cost of a time"),
        _column("target", "Preferred start"),
    ),
    "More about time": (
        Field("length", "Length, if not a slot", "such as 40min"),
        Field("gap", "Gap between jobs", "such as 10min"),
        Field("origin", "Plan from", "such as 2026-05-04"),
        Field("until", "Plan until", "such as 2026-05-08"),
        Field("timezone", "Time zone", "such as Europe/Berlin"),
        Field("country", "Country of holidays", "such as DE, for PH in the hours"),
        Field("time_limit", "Longest search", "60s unless you say"),
        Field("calendar", "Calendar name", "the table's name unless you say"),
    ),
    "How the file is written": (
        Field("sheet", "Sheet", "its name or number"),
        Field("encoding", "Encoding", "such as cp1252"),
        Field(
            "date_order",
            "Order of dates",
            choices={"dmy": "day first", "mdy": "month first", "ymd": "year first"},
        ),
        Field("decimal", "Decimal mark", choices={".": "point", ",": "comma"}),
        Field("best", "Best number", choices={"lowest": "the lowest", "highest": "the highest"}),
        Field(
            "commas",
            "Commas in names",
            choices={"split": "separate people", "keep": "are part of a name"},
        ),
    ),
}
FIELDS = {field.name: field for group in (SHORT, *MORE.values()) for field in group}
LABELS = {name: field.label for name, field in FIELDS.items()} | FILES | {"ids": "Name"}


def in_page_words(message: str) -> str:
    """With the labels of the form in place of the names of options."""
    text = respelled(message, {name: f"“{label}”" for name, label in LABELS.items()})
    return "\n".join(map(visible, text.split("\n")))


def settings_in(form: Mapping[str, Sequence[str]]) -> dict[str, str | list[str] | None]:
    """The fields that the form has. None is for one that is left empty."""
    settings: dict[str, str | list[str] | None] = {}
    for name, field in FIELDS.items():
        if name in form:
            values = [value.strip() for value in form[name] if value.strip()]
            if field.is_column:
                values = ["" if each == NO_COLUMN else each.removeprefix(COLUMN) for each in values]
            settings[name] = (values if field.repeats else values[0]) if values else None
    return settings
