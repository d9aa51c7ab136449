"""How large the HTML timetable is, in em, and so at what size its letters fill a printed page."""

from math import ceil

from slotfit.writing.timetable.layout import FULL, MOST_LANES, Sheet, Timetable
from slotfit.writing.timetable.styles import text_size, width_of

# Both A4 and Letter leave this many points inside the margins and under the title.
PAGES = {"landscape": (730, 450), "portrait": (535, 675)}
SMALLEST, LARGEST = 9, 12
PERSONAL_PAGE, PERSONAL_SIZES = (505, 610), range(20, 9, -1)
HEADINGS, BETWEEN_DAYS = 4.5, 0.8


def lane_width(letters: int) -> float:
    return round(letters * 0.6 + 0.9, 2)


def margin_width(letters: int) -> float:
    return round(letters * 0.52 + 0.4, 2)


def full_height(label_lines: int, small_lines: int) -> float:
    return round(label_lines * 1.2 + max(small_lines * 1.05, 0.3) + 0.7, 2)


def letter_size(sheet: Sheet, page: str) -> int:
    """Return the largest size in points at which all days fit across, or else one does, or 0."""
    text, (width, height) = text_size(sheet), PAGES[page]
    bands = sum(band.height for band in sheet.bands) / FULL
    by_height = height / (bands * full_height(text.label_lines, text.small_lines) + HEADINGS)
    lane, margin = lane_width(text.lane), margin_width(text.margin) + BETWEEN_DAYS
    days = [margin + lane * len(day.lanes) for day in sheet.days]
    for needed, largest in ((sum(days), LARGEST), (max(days), SMALLEST + 2)):
        size = int(min(width / needed, by_height, largest))
        if size >= SMALLEST:
            return size
    return 0


def best_page(sheets: list[Sheet]) -> str:
    """Choose landscape, unless portrait gives larger letters, or the days are long and narrow."""
    sizes = {page: sum(letter_size(sheet, page) for sheet in sheets) for page in PAGES}
    if not any(sizes.values()):
        fits = all(len(d.lanes) <= _lanes(each, "portrait") for each in sheets for d in each.days)
        return "portrait" if fits else "landscape"
    return "landscape" if sizes["landscape"] >= sizes["portrait"] else "portrait"


def lanes_that_fit(table: Timetable, page: str) -> int:
    """Return how many lanes can stand side by side in the smallest letters."""
    return min([MOST_LANES, *(_lanes(sheet, page) for sheet in table.sheets)])


def _lanes(sheet: Sheet, page: str) -> int:
    text = text_size(sheet)
    room = PAGES[page][0] / SMALLEST - margin_width(text.margin) - BETWEEN_DAYS
    return int(room / lane_width(text.lane))


def personal_size(lines: list[list[str]]) -> int:
    """Return the largest size in points at which a person's days and lines fit a page."""
    (width, height), days = PERSONAL_PAGE, len({day for day, *_ in lines})

    def needed(size: int) -> float:
        rows = (
            ceil(sum(map(width_of, cells)) * 0.68 * size / width) + "".join(cells).count("\n")
            for _, *cells in lines
        )
        return size * (sum(1.35 * max(each, 1) + 0.6 for each in rows) + 2.2 * days)

    return next((size for size in PERSONAL_SIZES if needed(size) <= height), PERSONAL_SIZES[-1])
