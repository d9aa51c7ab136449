"""The timetable as a picture. It is laid out in points first, to see whether it fits."""

from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path

from slotfit.writing.pictures.style import CLOSED, INK, as_text
from slotfit.writing.timetable import styles
from slotfit.writing.timetable.layout import FULL, Block, Day, Sheet, Timetable
from slotfit.writing.timetable.styles import DROPPED, TextSize, label_of, signed, text_size, wrapped

# These sizes are in points.
SIZE, SMALL, LINE, LETTER, PAD, BETWEEN = 9, 7.5, 11, 5.4, 3, 12
NARROWEST, WIDEST, ASIDE = 400, 1100, 120
MOST_DROPPED = 100
FAINT, RULE = "#55626D", "#D5DCE2"


class Words(NamedTuple):
    text: str
    x: float
    y: float
    width: float
    size: float = SIZE
    weight: str = "normal"
    colour: str = INK


@dataclass
class Drawing:
    """Text and boxes, in points from the top left corner."""

    width: float = NARROWEST
    height: float = 0
    words: list[Words] = field(default_factory=list)
    boxes: list[Rectangle] = field(default_factory=list)

    def box(self, x: float, y: float, width: float, height: float, fill: str, **style: Any) -> None:
        style = {"facecolor": fill, "linewidth": 0, **style}
        self.boxes.append(Rectangle((x, y), width, height, **style))

    def line(self, text: str, weight: str = "normal") -> None:
        for part in wrapped(text, int(self.width / LETTER), 3):
            self.words.append(Words(part, 0, self.height, self.width, SIZE, weight))
            self.height += LINE + PAD


def compose(table: Timetable) -> Drawing:
    drawing, title = Drawing(), ""
    for sheet in table.sheets:
        if sheet.title != title:
            title = sheet.title
            drawing.line(title, "bold")
        _add_sheet(drawing, sheet)
    key = "     ".join(f"{signed(mark)}: {count:,}" for mark, count in table.marks.items())
    for note in filter(None, [key, *table.notes]):
        drawing.line(note)
    if table.dropped:
        _add_dropped(drawing, [entry.label for entry in table.dropped])
    drawing.height = max(drawing.height, LINE)
    return drawing


def _add_sheet(drawing: Drawing, sheet: Sheet) -> None:
    """Add the days in rows, each of which shares one margin of times."""
    size = text_size(sheet)
    unit = (size.label_lines * LINE + size.small_lines * (SMALL + 2) + 3 * PAD) / FULL
    margin, lane = size.margin * LETTER + PAD, size.lane * LETTER + 3 * PAD
    for days in sheet.rows_of_days(WIDEST - margin, lane, BETWEEN):
        head = (LINE + PAD) * (bool(days[0].title) + any(days[0].lanes)) + PAD
        y = list(accumulate((b.height * unit for b in sheet.bands), initial=drawing.height + head))
        for band, top in zip(sheet.bands, y, strict=False):
            drawing.words.append(Words(band.label, 0, top + 1, margin, SMALL, colour=FAINT))
        x, lanes = margin, sum(len(day.lanes) for day in days)
        wide = max(lane, min(2 * lane, (NARROWEST - margin) / lanes - BETWEEN))
        for day in days:
            _add_day(drawing, sheet, day, size, x, wide, y)
            x += wide * len(day.lanes) + BETWEEN
        drawing.width, drawing.height = max(drawing.width, x - BETWEEN), y[-2] + 2 * BETWEEN


def _add_day(
    drawing: Drawing, sheet: Sheet, day: Day, size: TextSize, x: float, lane: float, y: list[float]
) -> None:
    width = lane * len(day.lanes)
    drawing.words.append(Words(day.title, x, drawing.height, width, SIZE, "bold"))
    for k, name in enumerate(day.lanes):
        name = "".join(wrapped(name, size.lane + 3, 1))
        left, top = x + k * lane + PAD, y[0] - LINE - PAD
        drawing.words.append(Words(name, left, top, lane - 2 * PAD, SIZE - 1, colour=FAINT))
    for k, column in day.closed:
        drawing.box(x + column * lane, y[k], lane, y[k + 1] - y[k], CLOSED)
    for k, band in enumerate(sheet.bands):
        if band.folded:
            drawing.box(x, y[k], width, y[k + 1] - y[k], CLOSED)
        if band.label:
            drawing.box(x, y[k] - 0.3, width, 0.6, RULE)
    for block in day.blocks:
        top, bottom = y[block.first], y[block.first + block.bands]
        _add_block(drawing, block, size, x + block.lane * lane, top, lane, bottom - top)


def _add_block(
    drawing: Drawing, block: Block, size: TextSize, x: float, y: float, width: float, height: float
) -> None:
    style = styles.style_of(block.entry.mark)
    edge = {"edgecolor": style.edge, "linewidth": 1.5 if block.entry.mark else 0.6}
    drawing.box(x + 1, y + 1, width - 2, height - 2, style.fill, **edge)
    letters, notes = int((width - 3 * PAD) / LETTER + 0.5), styles.small_print(block)
    spare = height - 2 * PAD - len(notes) * (SMALL + 2)
    x, y, width = x + PAD + 1, y + PAD + 1, width - 2 * PAD - 2
    for line in wrapped(label_of(block), letters, max(int(spare // LINE), size.label_lines)):
        drawing.words.append(Words(line, x, y, width))
        y += LINE
    for note in notes:
        drawing.words += (Words(each, x, y, width, SMALL) for each in wrapped(note, letters + 5, 1))
        y += SMALL + 2


def _add_dropped(drawing: Drawing, names: list[str]) -> None:
    lines = [f"{DROPPED.sign} {name}" for name in names[:MOST_DROPPED]]
    if len(names) > MOST_DROPPED:
        lines.append(f"and {len(names) - MOST_DROPPED:,} more")
    left, tall = drawing.width + 2 * BETWEEN, max(int(drawing.height / (LINE + 2)) - 2, 25)
    drawing.words.append(Words(f"Dropped: {len(names):,}", left, 0, ASIDE, SIZE, "bold"))
    for k, line in enumerate(lines):
        x, y = left + k // tall * ASIDE, (k % tall + 1.3) * (LINE + 2)
        text = wrapped(line, int(ASIDE / LETTER), 1)[0]
        drawing.words.append(Words(text, x, y, ASIDE - PAD, colour=DROPPED.edge))
        drawing.width, drawing.height = x + ASIDE, max(drawing.height, y + LINE)


def paint(ax: Axes, drawing: Drawing, scale: float) -> None:
    """Put the drawing on the axes, which are `scale` times its size."""
    ax.add_collection(PatchCollection(drawing.boxes, match_original=True, clip_on=False))
    style = as_text(each.text for each in drawing.words)
    for text, x, y, width, size, weight, colour in drawing.words:
        if text:
            font = FontProperties(family=style["family"], weight=weight, size=size)
            needed = text_to_path.get_text_width_height_descent(text, font, False)[0]
            fitting = size * scale * min(1, width / (needed or 1))  # Letters differ in width.
            words = ax.text(x, y + 0.8 * size, text, size=fitting, weight=weight, c=colour, **style)
            words.set_in_layout(False)
    ax.set(xlim=(0, drawing.width), ylim=(drawing.height, 0))
    ax.set_axis_off()
