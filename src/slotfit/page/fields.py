"""The form's fields. Only these options can be set from the page, and none of them is a file."""

from collections.abc import Mapping, Sequence

from slotfit.options import COLUMN, COMMON, GROUPS, OPTIONS
from slotfit.page.inputs import Setting
from slotfit.wording import respelled, visible

# The values in a list of columns: "" to let the reader find it, NO_COLUMN, or PREFIX + a heading.
NO_COLUMN, PREFIX = "none", "column:"

LABELS = {name: option.label for name, option in OPTIONS.items() if option.label} | {"ids": "Name"}
FIELDS = {name: option for name, option in OPTIONS.items() if option.label and not option.is_file}
MORE = {title: [each for each in group if each.name in FIELDS] for title, group in GROUPS.items()}
SHORT = MORE.pop(COMMON)


def in_page_words(message: str) -> str:
    """The message, with each option's name replaced by its label on the page."""
    text = respelled(message, {name: f"“{label}”" for name, label in LABELS.items()})
    return "\n".join(map(visible, text.split("\n")))


def settings_in(form: Mapping[str, Sequence[str]]) -> dict[str, Setting | None]:
    """The values in a submitted form, by option. A field that was left empty gives None."""
    settings: dict[str, Setting | None] = {}
    for name, field in FIELDS.items():
        if name in form:
            values = [value.strip() for value in form[name] if value.strip()]
            if field.use is COLUMN:
                values = ["" if each == NO_COLUMN else each.removeprefix(PREFIX) for each in values]
            if not values:
                settings[name] = None
            else:
                settings[name] = field.is_switch or (values if field.repeats else values[0])
    return settings
