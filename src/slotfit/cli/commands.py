"""What the commands do: read, ask, write, tell. Each returns its exit code."""

import json
import shlex
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import polars as pl

from slotfit.cli.files import output_format, replacing, require_safe_target
from slotfit.cli.messages import SPELLINGS, progress, tell
from slotfit.cli.options import Format, Options, QuestionOptions, VerifyOptions
from slotfit.cli.streams import standard_output
from slotfit.cli.terminal import summarise, table_text
from slotfit.errors import InputError, VerificationError
from slotfit.problem import model_of
from slotfit.questions.common.question import Question
from slotfit.questions.editing.ways_out import ways_out
from slotfit.questions.grouping.asking import ask
from slotfit.reading.cells.columns import read_option
from slotfit.reading.given import headings_of, old_plan_for, read_given, reading_for
from slotfit.reading.jobs.problem import Jobs
from slotfit.reading.options import Reading
from slotfit.reading.plans.plan_files import read_plan
from slotfit.reading.tables.load import naming
from slotfit.verify.plans import plan_violations
from slotfit.wording import counted, printable, respelled, visible
from slotfit.writing.output import Output
from slotfit.writing.sentences import backward_windows
from slotfit.writing.write import write

FILE_FORMATS = ("csv", "tsv", "xlsx", "json", "parquet", "ics", "html", "csv.gz", "json.gz")
PICTURE_FORMATS = ("png", "svg", "pdf")


def answer(question: Question, options: QuestionOptions) -> int:
    output = None if options.output == "-" else options.output
    form = output and output_format(output, FILE_FORMATS, options.format)
    picture = options.plot and output_format(options.plot, PICTURE_FORMATS)
    old = getattr(options, "old", None)
    for target in filter(None, (output, options.plot)):
        require_safe_target(target, _inputs(options, old))
    if options.plot:
        from slotfit.writing.pictures import require_matplotlib

        require_matplotlib()
    elif options.view:
        raise InputError("`view` chooses a picture; name its file with --plot")
    with _reading(options) as reading:
        jobs = _read(options, reading, old, weighted=question.weighted, dated=form == "ics")
        arguments = _arguments(question, options, jobs, reading)
    if backward := backward_windows(model_of(jobs.problem)):
        tell(f"warning: {backward}")
    with progress("Solving"):
        answered = ask(question, jobs, options.calendar or Path(options.jobs).name, **arguments)
    feasible = answered.feasible
    with progress("Writing"), ExitStack() as files:  # No file moves into place until all can.
        if output and form and feasible:
            write(answered, form, files.enter_context(replacing(output)), guard=True)
        if options.plot and picture:
            from slotfit.writing.pictures import save

            notes = save(
                answered, picture, files.enter_context(replacing(options.plot)), options.view
            )
    if not output or (options.format and output.lower().endswith(f".{form}")):
        _print(answered, options.format or (Format.TABLE if sys.stdout.isatty() else Format.CSV))
    summarise(answered)
    if output:
        shown = printable(output, 500)
        tell(f"wrote {shown}" if feasible else f"{shown} was not written")
    if options.plot:
        tell("; ".join([f"drew {printable(options.plot, 500)}", *notes]))
    if (
        question.command == "solve"
        and not feasible
        and (sys.stderr.isatty() or sys.stdout.isatty())
    ):
        _tell_ways_out(answered)
    return 0 if feasible else 1


def _arguments(
    question: Question, options: QuestionOptions, jobs: Jobs, reading: Reading
) -> dict[str, Any]:
    """What the question takes beside the problem."""
    given = {name: getattr(options, name) for name in (*question.takes, "time_limit")}
    given = {name: value for name, value in given.items() if value is not None}
    for name in given.keys() & {"start", "end"}:
        given[name] = read_option(given[name], name, reading)
    if "old" in given:
        if options.jobs == given["old"] == "-":
            raise InputError("standard input can hold the jobs or the old plan, not both")
        given["old"] = old_plan_for(jobs, given["old"], reading)
    return given


def _tell_ways_out(output: Output) -> None:
    with progress("Looking for ways out"):
        ways = list(ways_out([output.report_of(group).model for group in output.failed]))
    arguments = sys.argv[1:]
    if "solve" in arguments:
        arguments.remove("solve")
    rest = printable(shlex.join(arguments), 5000)
    width = max((len(way.price) for way in ways if way.command), default=0)
    lines = (
        f"  {price:{width}}  slotfit {verb} {rest}" if verb else f"  {price}"
        for price, verb, _ in ways
    )
    if ways:
        tell("\n".join(["Ways out:", *lines]))


def _print(output: Output, form: Format) -> None:
    with standard_output() as out:
        if form is not Format.TABLE:
            write(output, form, out, guard=False)
        elif len(output.rows):
            out.write(table_text(output).encode())


def check(options: VerifyOptions) -> int:
    if options.jobs == options.schedule == "-":
        raise InputError("standard input can hold the jobs or the schedule, not both")
    with _reading(options) as reading:
        jobs = _read(options, reading, options.schedule, weighted=False)
        model = model_of(jobs.problem)
        plan = read_plan(model, options.schedule, reading.for_another_file(), headings_of(jobs))
        with naming(options.schedule):
            violations = list(plan_violations(model, jobs.groups, plan, options.lateness))
    sentences = [visible(respelled(violation, SPELLINGS)) for violation in violations]
    with standard_output() as out:
        if options.format is Format.JSON:
            verdict = {"valid": not violations, "violations": sentences}
            out.write(f"{json.dumps(verdict, ensure_ascii=False)}\n".encode())
        elif options.format is Format.CSV:
            out.write(
                pl.DataFrame({"violation": sentences}, {"violation": pl.String})
                .write_csv()
                .encode()
            )
    if violations and options.format in (None, Format.TABLE):
        tell(str(VerificationError(violations)))
    tell(
        f"invalid: {counted(len(violations), 'violation')}"
        if violations
        else "the schedule is valid"
    )
    return 1 if violations else 0


@contextmanager
def _reading(options: Options) -> Iterator[Reading]:
    """Tell what the reader assumed, also when it fails: that is often the reason."""
    reading = reading_for(vars(options))
    try:
        with progress("Reading"):
            yield reading
    finally:
        for line in dict.fromkeys([*reading.notes, *(f"warning: {w}" for w in reading.warnings)]):
            tell(line)


def _inputs(options: Options, plan: str | None) -> list[str | None]:
    return [options.jobs, options.capacity, options.available, options.busy, plan]


def _read(
    options: Options, reading: Reading, plan: str | None, *, weighted: bool, dated: bool = False
) -> Jobs:
    if _inputs(options, None).count("-") > 1:
        raise InputError("standard input can hold only one of the files")
    return read_given(vars(options), reading, plan, weighted=weighted, dated=dated)
