"""How large the HTML timetable is, in em, and so at what size its letters fill a printed page."""

from slotfit.writing.timetable.layout import FULL, Sheet
from slotfit.writing.timetable.styles import text_size

# In points: what both A4 and Letter leave inside the margins, and under the title.
PAGES = {"landscape": (730, 450), "portrait": (535, 675)}
SMALLEST, LARGEST = 6, 12
HEADINGS, BETWEEN_DAYS = 4.5, 0.8


def lane_width(letters: int) -> float:
    return round(letters * 0.6 + 0.9, 2)


def margin_width(letters: int) -> float:
    return round(letters * 0.52 + 0.4, 2)


def full_height(label_lines: int, small_lines: int) -> float:
    return round(label_lines * 1.2 + max(small_lines * 1.05, 0.3) + 0.7, 2)


def letter_size(sheet: Sheet, page: str) -> int:
    """In points: the largest at which all days fit side by side, or else one does; 0 if neither."""
    text, (width, height) = text_size(sheet), PAGES[page]
    bands = sum(band.height for band in sheet.bands) / FULL
    by_height = height / (bands * full_height(text.label_lines, text.small_lines) + HEADINGS)
    lane, margin = lane_width(text.lane), margin_width(text.margin) + BETWEEN_DAYS
    days = [margin + lane * len(day.lanes) for day in sheet.days]
    for needed, largest in ((sum(days), LARGEST), (max(days), SMALLEST + 2)):
        if (size := int(min(width / needed, by_height, largest))) >= SMALLEST:
            return size
    return 0


def best_page(sheets: list[Sheet]) -> str:
    """Landscape, unless the other way up gives larger letters or a day is too long for either."""
    sizes = {page: sum(letter_size(sheet, page) for sheet in sheets) for page in PAGES}
    return "landscape" if sizes["landscape"] >= max(sizes["portrait"], 1) else "portrait"
