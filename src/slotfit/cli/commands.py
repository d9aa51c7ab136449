"""What the commands do: read, ask, write, tell. Each returns its exit code."""

import json
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import polars as pl

from slotfit.changes.ways_out import Way, ways_out, ways_to_fill
from slotfit.cli.files import output_format, replacing, require_safe_target
from slotfit.cli.messages import SPELLINGS, progress, tell
from slotfit.cli.streams import standard_output
from slotfit.cli.terminal import summarise, table_text
from slotfit.model.errors import InputError, VerificationError
from slotfit.model.problem import model_of
from slotfit.model.results.sentences import backward_windows
from slotfit.model.wording import counted, nouns, printable, respelled, telling_words_apart, visible
from slotfit.questions.common.question import Question
from slotfit.reading.asking import ask
from slotfit.reading.cells.columns import read_option
from slotfit.reading.declared import FILE, OPTIONS, QUESTION, values_for
from slotfit.reading.given import headings_of, old_plan_for, read_given, reading_for
from slotfit.reading.jobs.problem import Jobs
from slotfit.reading.options import Reading
from slotfit.reading.plans.plan_files import read_plan
from slotfit.reading.tables.load import naming
from slotfit.verify.plans import file_violations
from slotfit.writing.output import Output
from slotfit.writing.shell import command_line
from slotfit.writing.write import write

FILE_FORMATS = ("csv", "tsv", "xlsx", "json", "parquet", "ics", "zip", "html", "csv.gz", "json.gz")
PICTURE_FORMATS = ("png", "svg", "pdf")
Options = dict[str, Any]  # The options by name. One that was not given is None.


def nouns_for(command: str, options: Options) -> dict[str, str]:
    """Return the nouns of a command's messages. A verdict in JSON or CSV keeps the library's."""
    checks_rota = command == "verify" and options["rota"] and options["format"] in (None, "table")
    return {"job": "shift", "machine": "room"} if command == "rota" or checks_rota else {}


def answer(question: Question, options: Options) -> int:
    options = {**options, "rota": question.command == "rota"}
    output = None if options["output"] == "-" else options["output"]
    plot, view, printed = options["plot"], options["view"], options["format"]
    form = output and output_format(output, FILE_FORMATS, printed)
    picture = plot and output_format(plot, PICTURE_FORMATS)
    inputs = [path for name, path in options.items() if OPTIONS[name].is_file]
    for target in filter(None, (output, plot)):
        require_safe_target(target, inputs)
    if plot:
        from slotfit.writing.pictures import require_matplotlib

        require_matplotlib()
    elif view:
        raise InputError("`view` chooses a picture; name its file with --plot")
    with _reading(options) as reading:
        dated = form in ("ics", "zip")
        jobs = _read(options, reading, options.get("old"), weighted=question.weighted, dated=dated)
        arguments = _arguments(options, jobs, reading)
    backward = backward_windows(model_of(jobs.problem))
    if backward:
        tell(f"warning: {backward}")
    with progress("Solving"):
        calendar = options["calendar"] or Path(options["jobs"]).name
        answered = ask(question, jobs, calendar, **arguments)
    answered.title, feasible = options["title"] or "", answered.feasible
    with progress("Writing"), ExitStack() as files:  # Either all files are replaced, or none.
        files.enter_context(telling_words_apart({"job": nouns.job}))  # Files keep "machine".
        if output and form and feasible:
            write(answered, form, files.enter_context(replacing(output)), guard=True)
        if plot and picture:
            from slotfit.writing.pictures import save

            notes = save(answered, picture, files.enter_context(replacing(plot)), view)
    if not output or (printed and output.lower().endswith(f".{form}")):
        _print(answered, printed or ("table" if sys.stdout.isatty() else "csv"))
    summarise(answered)
    if output:
        shown = printable(output, 500)
        tell(f"wrote {shown}" if feasible else f"{shown} was not written")
    if plot:
        tell("; ".join([f"drew {printable(plot, 500)}", *notes]))
    if sys.stderr.isatty() or sys.stdout.isatty():
        if question.command == "solve" and not feasible:
            _tell_ways_out(ways_out(answered.failed_models()))
        elif question.command == "rota" and feasible:
            _tell_ways_out(ways_to_fill([part.report for part in answered.parts]))
    return 0 if feasible else 1


def _arguments(options: Options, jobs: Jobs, reading: Reading) -> dict[str, Any]:
    """Return the arguments of the question's function, apart from the problem."""
    given = values_for(options, QUESTION)
    for name in given.keys() & {"start", "end"}:
        given[name] = read_option(given[name], name, reading)
    if "old" in given:
        given["old"] = old_plan_for(jobs, given["old"], reading)
    return given


def _tell_ways_out(found: Iterator[Way]) -> None:
    with progress("Looking for ways out"):
        ways = list(found)
    arguments = sys.argv[1:]
    if "solve" in arguments:
        arguments.remove("solve")
    rest = printable(command_line(arguments), 5000)
    width = max((len(way.price) for way in ways if way.command), default=0)
    lines = (
        f"  {price:{width}}  slotfit {verb} {rest}" if verb else f"  {price}"
        for price, verb, _ in ways
    )
    if ways:
        tell("\n".join(["Ways out:", *lines]))


def _print(output: Output, form: str) -> None:
    with standard_output() as out:
        if form != "table":
            write(output, form, out, guard=False)
        elif len(output.rows):
            out.write(table_text(output).encode())


def check(options: Options) -> int:
    with _reading(options) as reading:
        jobs = _read(options, reading, options["schedule"], weighted=False)
        model = model_of(jobs.problem)
        plan = read_plan(model, options["schedule"], reading.for_another_file(), headings_of(jobs))
        with naming(options["schedule"]):
            open_ = reading.warnings if options.get("rota") else None
            violations = list(file_violations(model, jobs.groups, plan, options["lateness"], open_))
    sentences = [visible(respelled(violation, SPELLINGS)) for violation in violations]
    with standard_output() as out:
        if options["format"] == "json":
            verdict = {"valid": not violations, "violations": sentences}
            out.write(f"{json.dumps(verdict, ensure_ascii=False)}\n".encode())
        elif options["format"] == "csv":
            frame = pl.DataFrame({"violation": sentences}, {"violation": pl.String})
            out.write(frame.write_csv().encode())
    if not violations:
        tell("the schedule is valid")
        return 0
    if options["format"] in (None, "table"):
        tell(str(VerificationError(violations)))
    tell(f"invalid: {counted(len(violations), 'violation')}")
    return 1


@contextmanager
def _reading(options: Options) -> Iterator[Reading]:
    """Tell what the reader assumed, also when it fails: that is often the reason."""
    reading = reading_for(options)
    try:
        with progress("Reading"):
            yield reading
    finally:
        for line in dict.fromkeys([*reading.notes, *(f"warning: {w}" for w in reading.warnings)]):
            tell(line)


def _read(
    options: Options, reading: Reading, plan: str | None, *, weighted: bool, dated: bool = False
) -> Jobs:
    if options["jobs"] == plan == "-":
        other = "old plan" if "old" in options else "schedule"
        raise InputError(f"standard input can hold the {nouns.jobs} or the {other}, not both")
    if [options["jobs"], plan, *values_for(options, FILE).values()].count("-") > 1:
        raise InputError("standard input can hold only one of the files")
    return read_given(options, reading, plan, weighted=weighted, dated=dated)
