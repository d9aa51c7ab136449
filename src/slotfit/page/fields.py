"""The form's fields. Only these options can be set from the page, and none of them is a file."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest

from slotfit.model.rules.registry import PUBLIC_GOALS
from slotfit.model.wording import respelled, spoken, visible
from slotfit.page.inputs import Setting
from slotfit.reading.declared import COLUMN, GROUPS, OPTIONS, Option

# The values in a list of columns: "" to let the reader find it, NO_COLUMN, or PREFIX + a heading.
NO_COLUMN, PREFIX = "none", "column:"

LABELS = {name: option.label for name, option in OPTIONS.items() if option.label} | {"ids": "Name"}
FIELDS = {name: option for name, option in OPTIONS.items() if option.label and not option.is_file}
GOALS = {name: kind.title for name, kind in PUBLIC_GOALS.items()}


def sections(first: Sequence[str]) -> dict[str, list[Option]]:
    """Return the fields under "More settings", which are all but the `first`, by their titles."""
    shown = FIELDS.keys() - first
    return {
        title: [each for each in group if each.name in shown] for title, group in GROUPS.items()
    }


def in_page_words(message: str) -> str:
    """Replace each option's name in the message by its label on the page."""
    named = LABELS.keys() & message.split("`")
    text = respelled(message, {name: f"“{spoken(LABELS[name])}”" for name in named})
    return "\n".join(map(visible, text.split("\n")))


def settings_in(form: Mapping[str, Sequence[str]]) -> dict[str, Setting | None]:
    """Return the values in a submitted form, by option. A field that was left empty gives None."""
    settings: dict[str, Setting | None] = {}
    for name, field in FIELDS.items():
        if name in form:
            values = [value.strip() for value in form[name] if value.strip()]
            if name == "prefer":  # Each goal has a second field, for whom it concerns.
                pairs = zip_longest(form.get("prefer_for", ()), form[name], fillvalue="")
                values = [f"{who.strip()}={goal}".removeprefix("=") for who, goal in pairs if goal]
            if field.use is COLUMN:
                values = ["" if each == NO_COLUMN else each.removeprefix(PREFIX) for each in values]
            if not values:
                settings[name] = None
            else:
                settings[name] = field.is_switch or (values if field.repeats else values[0])
    return settings
