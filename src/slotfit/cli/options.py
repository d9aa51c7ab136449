"""The options, declared once for all the commands that share them."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated, Any

import typer


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


class View(StrEnum):
    TIMETABLE = "timetable"
    WINDOWS = "windows"
    LOAD = "load"


def _option(panel: str, metavar: str, text: str, *flags: str) -> Any:
    return typer.Option(
        *flags, metavar=metavar, help=text, rich_help_panel=panel, show_default=False
    )


# The panels of --help.
FIRST, TIME = "What most plans need", "More on machines and time"
COLUMNS, POLLS = "Columns, if they are not found unasked", "Several windows, people and wishes"
READING, OUTPUT = "Reading the file", "More on the output"
Text = str | None
TimeLimitOption = Annotated[
    Text, _option(TIME, "SIZE", "How long a search may take: 10s, 5min (60s).")
]
CalendarOption = Annotated[
    Text, _option(OUTPUT, "NAME", "Tells an .ics file's events from others. Default: JOBS' name.")
]


@dataclass
class Options:
    jobs: Annotated[
        str,
        typer.Argument(
            metavar="JOBS", help="A CSV, XLSX, ODS, JSON, Parquet or ICS file; - is standard input."
        ),
    ]
    machines: Annotated[
        Text, _option(FIRST, "N", 'How many jobs may run at once (1), or names: "Aula,Lab".')
    ] = None
    slot: Annotated[
        Text, _option(FIRST, "SIZE", "Jobs last this long and start on a grid of it: 15min, 1d, 2.")
    ] = None
    length: Annotated[Text, _option(TIME, "SIZE", "Jobs last this long and start at any time.")] = (
        None
    )
    gap: Annotated[Text, _option(TIME, "SIZE", "A machine stays empty this long between jobs.")] = (
        None
    )
    hours: Annotated[
        Text, _option(FIRST, "TEXT", 'Opening hours: "Mon-Fri 9:00-12:00,13:00-17:00".')
    ] = None
    country: Annotated[
        Text, _option(TIME, "CODE", "Whose public holidays PH in --hours means: DE.")
    ] = None
    timezone: Annotated[
        Text, _option(TIME, "ZONE", "The zone of times without one: Europe/Berlin.")
    ] = None
    capacity: Annotated[
        Text, _option(TIME, "FILE", "Rows of start, end, machines that override --machines.")
    ] = None
    origin: Annotated[
        Text, _option(TIME, "TIME", "A point of the grid, and the release of jobs without one.")
    ] = None
    until: Annotated[Text, _option(TIME, "TIME", "The deadline of jobs without one.")] = None
    available: Annotated[
        Text, _option(POLLS, "FILE", "When machines and people are there, by name.")
    ] = None
    busy: Annotated[Text, _option(POLLS, "FILE", "When machines and people are not, by name.")] = (
        None
    )
    by: Annotated[Text, _option(COLUMNS, "COLUMN", "Solve each group on machines of its own.")] = (
        None
    )
    id: Annotated[Text, _option(COLUMNS, "COLUMN", "Each job's unique name.")] = None
    release: Annotated[Text, _option(COLUMNS, "COLUMN", "The earliest start.")] = None
    deadline: Annotated[Text, _option(COLUMNS, "COLUMN", "When the job must be finished.")] = None
    latest_start: Annotated[
        Text, _option(COLUMNS, "COLUMN", "The last allowed start, instead of a deadline.")
    ] = None
    weight: Annotated[
        Text, _option(COLUMNS, "COLUMN", "The value of being on time, for fit-most and least-cost.")
    ] = None
    after: Annotated[
        Text, _option(COLUMNS, "COLUMN", "The ids of the jobs that must end first.")
    ] = None
    duration: Annotated[
        Text, _option(COLUMNS, "COLUMN", 'How long each job lasts. "" turns any column off.')
    ] = None
    one_per: Annotated[
        Text, _option(POLLS, "COLUMN", "Rows that agree in it are windows of one job.")
    ] = None
    windows: Annotated[
        list[str] | None, _option(POLLS, "COLUMN", "Lists of possible times. Repeatable.")
    ] = None
    on: Annotated[
        Text, _option(POLLS, "COLUMN", "The machines that a row allows; empty is any.")
    ] = None
    people: Annotated[
        list[str] | None, _option(POLLS, "COLUMN", "Who is needed, as in Kim;Lee. Repeatable.")
    ] = None
    cost: Annotated[Text, _option(POLLS, "COLUMN", "What it costs to use the row's window.")] = None
    target: Annotated[Text, _option(POLLS, "COLUMN", "The preferred start, for least-cost.")] = None
    sheet: Annotated[Text, _option(READING, "NAME", "The workbook's sheet, by name or number.")] = (
        None
    )
    encoding: Annotated[
        Text, _option(READING, "NAME", "The text encoding, instead of a guess: cp1252.")
    ] = None
    date_order: Annotated[
        Text, _option(READING, "ORDER", "dmy, mdy or ymd, for dates like 03/04/2026.")
    ] = None
    decimal: Annotated[Text, _option(READING, "MARK", '"." or ",", for numbers like 1,234.')] = None
    tick: Annotated[
        list[str] | None,
        _option(READING, "WORD=COST", "What a poll's own word means: a cost, or no. Repeatable."),
    ] = None
    best: Annotated[Text, _option(READING, "END", "highest, if a poll's numbers are scores.")] = (
        None
    )
    last_answer: Annotated[
        bool, _option(READING, "", "Only the last answer under each name counts.", "--last-answer")
    ] = False
    commas: Annotated[
        Text, _option(READING, "HOW", "split or keep: whether commas separate people's names.")
    ] = None
    format: Annotated[
        Format | None,
        _option(
            OUTPUT, "FORMAT", "table, csv or json. Default: table on a terminal, csv in a pipe."
        ),
    ] = None


@dataclass
class QuestionOptions(Options):
    time_limit: TimeLimitOption = None
    output: Annotated[
        Text,
        _option(
            FIRST,
            "FILE",
            "Write a .csv, .tsv, .xlsx, .json, .parquet, .ics or .html file.",
            "--output",
            "-o",
        ),
    ] = None
    plot: Annotated[
        Text, _option(OUTPUT, "FILE", "Draw the answer as a .png, .svg or .pdf file.")
    ] = None
    view: Annotated[
        View | None, _option(OUTPUT, "VIEW", "What --plot draws: timetable, windows or load.")
    ] = None
    calendar: CalendarOption = None


@dataclass
class VerifyOptions(Options):
    schedule: Annotated[
        str, typer.Argument(metavar="SCHEDULE", help="A table with the columns id and start.")
    ] = field(kw_only=True)
    lateness: Annotated[
        Text, _option(FIRST, "SIZE", "Allow each job to be this late, as least-late's plan is.")
    ] = None


@dataclass
class OldPlanOptions(QuestionOptions):
    old: Annotated[
        str, typer.Argument(metavar="OLD", help="The plan that is out: a table with id and start.")
    ] = field(kw_only=True)
    count: Annotated[
        Text,
        _option(FIRST, "WHAT", "What to keep few: moves in time (the default), or any change."),
    ] = None


@dataclass
class StretchOptions(QuestionOptions):
    start: Annotated[
        Text, _option(FIRST, "TIME", "From when on (the first release).", "--from")
    ] = None
    end: Annotated[Text, _option(FIRST, "TIME", "Until when (the last deadline).", "--to")] = None


@dataclass
class PageOptions(Options):
    jobs: Annotated[
        str, typer.Argument(metavar="JOBS", help="A table to start with.", show_default=False)
    ] = ""
    format: None = field(default=None, init=False)
    time_limit: TimeLimitOption = None
    calendar: CalendarOption = None
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port; 0 is any that is free.")
    ] = 0
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = (
        False
    )


# By what a question takes beside the problem.
OPTIONS: dict[tuple[str, ...], type[QuestionOptions]] = {
    (): QuestionOptions,
    ("old", "count"): OldPlanOptions,
    ("start", "end"): StretchOptions,
}
