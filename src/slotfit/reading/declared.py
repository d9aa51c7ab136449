"""Every option, declared once. The command line, the page and `read` are built from this table.

To add an option, add an entry to GROUPS and write the code that uses its value.
"""

from collections.abc import Mapping
from enum import Enum, auto
from typing import Any, NamedTuple

from slotfit.model.rules.registry import PUBLIC_GOALS
from slotfit.model.wording import phrase


class Use(Enum):
    """Where an option's value goes. `read` takes the options of the first four uses."""

    COLUMN = auto()  # The value is the heading of a column of the jobs.
    SETTING = auto()  # The value goes to `read_jobs`, which passes on to Problem what it leaves.
    FILE = auto()  # The value is a setting that names an input file, or an upload on the page.
    READING = auto()  # The value goes to the field of Reading that has the same name.
    QUESTION = auto()  # The value goes to the question's function, such as `replan`.
    COMMAND = auto()  # The command line or the page uses the value itself.


COLUMN, SETTING, FILE, READING, QUESTION, COMMAND = Use
ANY_QUESTION = "any question"  # This name stands for every command but verify and page.
EVERY_COMMAND = (ANY_QUESTION, "verify", "page")


class Option(NamedTuple):
    name: str
    metavar: str  # What --help shows for the value. It is empty for a switch, which takes none.
    use: Use
    label: str = ""  # The label of the option's field on the page. Without one, it has no field.
    hint: str = ""  # The text below the field. For a column, it says what happens by default.
    help: str = ""
    choices: Mapping[str, str] | None = None  # The values that the page offers, with their labels.
    allowed: tuple[str, ...] | range | None = None  # The command line refuses other values.
    repeats: bool = False
    commands: tuple[str, ...] = EVERY_COMMAND
    positional_in: tuple[str, ...] = ()  # These commands take the option, a file, without a flag.
    flags: tuple[str, ...] = ()  # The option's flags, if they are not made from its name.

    @property
    def flag(self) -> str:
        return self.flags[0] if self.flags else "--" + self.name.replace("_", "-")

    @property
    def is_switch(self) -> bool:
        return not self.metavar

    @property
    def is_file(self) -> bool:
        return self.use is FILE or bool(self.positional_in)


def is_among(command: str, commands: tuple[str, ...]) -> bool:
    return command in commands or (ANY_QUESTION in commands and command not in EVERY_COMMAND)


def values_for(given: Mapping[str, Any], *uses: Use) -> dict[str, Any]:
    """Return, by name, the values of the options that are set and have one of these uses."""
    names = (name for name, option in OPTIONS.items() if option.use in uses)
    return {name: given[name] for name in names if given.get(name) is not None}


COMMON = "What most plans need"
FOUND, UNUSED = "found by its heading", "not used"

# Each group is a panel of --help and a section of the page's form, in this order.
# fmt: off
GROUPS = {
    COMMON: (
        Option("jobs", "JOBS", COMMAND, "The table", positional_in=EVERY_COMMAND,
               help="A CSV, XLSX, ODS, JSON, Parquet or ICS file; - is standard input."),
        Option("old", "OLD", QUESTION, "The old plan",
               help="The plan that is out: a table with id and start.",
               commands=("replan", "rota"), positional_in=("replan",)),
        Option("schedule", "SCHEDULE", COMMAND, commands=("verify",), positional_in=("verify",),
               help="A table with the columns id and start."),
        Option("slot", "SIZE", SETTING, "Slot length", "such as 30min or 1h",
               help="Jobs last this long and start on a grid of it: 15min, 1d, 2."),
        Option("machines", "N", SETTING, phrase("{nouns.Machine}s"),
               "a number, or names: Aula, Lab",
               help='How many jobs may run at once (1), unlimited, or names: "Aula,Lab".'),
        Option("hours", "TEXT", SETTING, "Opening hours", "such as Mon-Fri 9:00-12:00,13:00-17:00",
               help='Opening hours: "Mon-Fri 9:00-12:00,13:00-17:00".'),
        Option("id", "COLUMN", COLUMN, "Name", FOUND,
               help="Each job's unique name. Columns with usual headings are found unasked."),
        Option("release", "COLUMN", COLUMN, "Earliest start", FOUND, help="The earliest start."),
        Option("deadline", "COLUMN", COLUMN, "Finished by", FOUND,
               help="When the job must be finished."),
        Option("output", "FILE", COMMAND, commands=(ANY_QUESTION,), flags=("--output", "-o"),
               help="Write a .csv, .tsv, .xlsx, .json, .parquet, .ics or .html file, or a .zip"
                    " with each person's own .ics."),
        Option("count", "WHAT", QUESTION, commands=("replan",),
               help="What to keep few: moves in time (the default), or any change."),
        Option("start", "TIME", QUESTION, commands=("offers",), flags=("--from",),
               help="From when on (the first release)."),
        Option("end", "TIME", QUESTION, commands=("offers",), flags=("--to",),
               help="Until when (the last deadline)."),
        Option("lateness", "SIZE", COMMAND, commands=("verify",),
               help="Allow each job to be this late, as least-late's plan is."),
        Option("port", "N", COMMAND, commands=("page",), allowed=range(65536),
               help="The port. Without it, or with 0, any that is free."),
        Option("no_browser", "", COMMAND, commands=("page",), help="Only print the address."),
    ),
    phrase("More on {nouns.machines} and time"): (
        Option("length", "SIZE", SETTING, "Length, if not a slot", "such as 40min",
               help="Jobs last this long and start at any time."),
        Option("gap", "SIZE", SETTING, phrase("Gap between {nouns.jobs}"), "such as 10min",
               help="A machine stays empty this long between jobs."),
        Option("origin", "TIME", SETTING, "Plan from", "such as 2026-05-04",
               help="A point of the grid, and the release of jobs without one."),
        Option("until", "TIME", SETTING, "Plan until", "such as 2026-05-08",
               help="The deadline of jobs without one."),
        Option("timezone", "ZONE", SETTING, "Time zone", "such as Europe/Berlin",
               help="The zone of times without one: Europe/Berlin."),
        Option("country", "CODE", SETTING, "Country of holidays", "DE or GB-ENG, for PH in hours",
               help="Whose public holidays PH in --hours means: DE, or a region: GB-ENG."),
        Option("capacity", "FILE", FILE, "Closures and extra rooms",
               help="Rows of start, end, machines that override --machines."),
        Option("time_limit", "SIZE", QUESTION, "Longest search", "60s unless you say",
               help="How long a search may take: 10s, 5min (60s).",
               commands=(ANY_QUESTION, "page")),
    ),
    "More columns": (
        Option("latest_start", "COLUMN", COLUMN, "Latest start", FOUND,
               help="The last allowed start, instead of a deadline."),
        Option("duration", "COLUMN", COLUMN, "Duration", FOUND,
               help='How long each job lasts. "" turns any column off.'),
        Option("after", "COLUMN", COLUMN, "Comes after", FOUND,
               help="The ids of the jobs that must end first."),
        Option("weight", "COLUMN", COLUMN, "Importance", FOUND,
               help="The value of being on time, for fit-most and least-cost."),
        Option("by", "COLUMN", COLUMN, "Separate plan for each", UNUSED,
               help="Solve each group on machines of its own."),
    ),
    "Several windows, people and wishes": (
        Option("windows", "COLUMN", COLUMN, "Possible times", FOUND, repeats=True,
               help="Lists of possible times."),
        Option("one_per", "COLUMN", COLUMN, phrase("One {nouns.job} for each"), UNUSED,
               help="Rows that agree in it are windows of one job."),
        Option("on", "COLUMN", COLUMN, "Allowed rooms", UNUSED,
               help="The machines that a row allows; empty is any."),
        Option("people", "COLUMN", COLUMN, "People needed", UNUSED, repeats=True,
               help="Who is needed, as in Kim;Lee."),
        Option("cost", "COLUMN", COLUMN, "Cost of a time", UNUSED,
               help="What it costs to use the row's window."),
        Option("target", "COLUMN", COLUMN, "Preferred start", UNUSED,
               help="The preferred start, for least-cost."),
        Option("available", "FILE", FILE, "When rooms and people are there",
               help="When machines and people are there, by name."),
        Option("busy", "FILE", FILE, "When rooms and people are busy",
               help="When machines and people are not, by name."),
    ),
    "Rotas, panels and goals": (
        Option("rota", "", SETTING, commands=("verify", "page"),
               help="Read the first file as the command rota does."),
        Option("shifts", "FILE", FILE, "The shifts, if not the poll's times",
               commands=("rota", "verify", "page"),
               help="A table of the shifts. Without it, the times of the poll."),
        Option("need", "[WHO=]N", SETTING, phrase("People for each {nouns.job}"),
               "such as 2, senior=1 or a column", repeats=True,
               help="Choose N people for each job: 2, senior=1, or a column."),
        Option("teams", "COLUMN", SETTING, "Column of teams", "in the file of people",
               help="The roles or skills, in the file of people."),
        Option("pool", "COLUMN", COLUMN, "Who may be chosen", UNUSED,
               help="Who may be chosen for each job."),
        Option("each", "COLUMN", COLUMN, phrase("One {nouns.job} with each of"), UNUSED,
               help="A row is one job for each person listed here."),
        Option("at_most", "[WHO=]N", SETTING, "At most, each", "3, 2/day, 8h/week or a column",
               help="For each person: 3, 2/day, 8h/week, or a column.", repeats=True),
        Option("at_least", "[WHO=]N", SETTING, "At least, each", "1, 4h or a column",
               help="For each person, if possible: 1, 4h, or a column.", repeats=True),
        Option("rest", "[WHO=]SIZE", SETTING, phrase("Rest between {nouns.jobs}"),
               "such as 11h or Family=5min", repeats=True,
               help="The least time between two jobs of one person."),
        Option("prefer", "[WHO=]GOAL", SETTING, "Goals", "the most important first", repeats=True,
               help=", ".join(PUBLIC_GOALS) + "."),
    ),
    "How the file is written": (
        Option("sheet", "NAME", READING, "Sheet", "its name or number",
               help="The workbook's sheet, by name or number."),
        Option("encoding", "NAME", READING, "Encoding", "such as cp1252",
               help="The text encoding, instead of a guess: cp1252."),
        Option("date_order", "ORDER", READING, "Order of dates",
               help="dmy, mdy or ymd, for dates like 03/04/2026.",
               choices={"dmy": "day first", "mdy": "month first", "ymd": "year first"}),
        Option("decimal", "MARK", READING, "Decimal mark", choices={".": "point", ",": "comma"},
               help='"." or ",", for numbers like 1,234.'),
        Option("tick", "WORD=COST", READING, "A poll's own word", "such as maybe=2 or away=no",
               help="What a poll's own word means: a cost, or no.", repeats=True),
        Option("best", "END", READING, "Best number",
               help="highest, if a poll's numbers are scores.",
               choices={"highest": "the highest", "lowest": "the lowest"}),
        Option("last_answer", "", READING, "Last answer only", "if someone answered twice",
               help="Only the last answer under each name counts."),
        Option("commas", "HOW", READING, "Commas in names",
               help="split or keep: whether commas, & and 'and' separate names.",
               choices={"split": "separate people", "keep": "are part of a name"}),
    ),
    "More on the output": (
        Option("format", "FORMAT", COMMAND, allowed=("table", "csv", "json"),
               help="table, csv or json. Default: table on a terminal, csv in a pipe.",
               commands=(ANY_QUESTION, "verify")),
        Option("plot", "FILE", COMMAND, commands=(ANY_QUESTION,),
               help="Draw the answer as a .png, .svg or .pdf file."),
        Option("view", "VIEW", COMMAND, allowed=("timetable", "windows", "load"),
               help="What --plot draws: timetable, windows or load.", commands=(ANY_QUESTION,)),
        Option("title", "TEXT", COMMAND, "Title", "printed at the top of each page",
               help="The title of printouts and calendars.", commands=(ANY_QUESTION, "page")),
        Option("calendar", "NAME", COMMAND, "Calendar name", "the table's name unless you say",
               help="Tells an .ics file's events from others. Default: JOBS' name.",
               commands=(ANY_QUESTION, "page")),
    ),
}
# fmt: on
OPTIONS = {option.name: option for group in GROUPS.values() for option in group}
