import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, time
from itertools import count
from zoneinfo import ZoneInfo

import pytest

import slotfit
from slotfit import Book, InputError, Problem, UnsupportedError, Window, solve, verify

BERLIN = ZoneInfo("Europe/Berlin")


def staircase(jobs):
    """Job k is in slot k, and could go one later."""
    return Book(Problem(release=range(jobs), deadline=range(2, jobs + 2)))


def state(book):
    verify(book.problem, book.schedule)
    return book.problem.ids, book.schedule.start.tolist(), book.offers(0, 9).stretches


def test_a_chain_is_told_from_the_new_job_on():
    booking = staircase(3).add("new", deadline=1)
    assert (booking.start, booking.end, booking.machine, booking.moved) == (0, 1, 0, (0, 1, 2))


def test_the_rows_of_a_conflict_leave_out_removed_jobs():
    book = Book(Problem(release=range(9000), deadline=range(1, 9001)))
    for job in (0, 4095, 4096, 8999):
        book.remove(job)
    conflict = book.add("new", release=8500, deadline=8501)
    assert isinstance(conflict, slotfit.Conflict)
    assert (conflict.ids, conflict.jobs.tolist()) == ((8500, "new"), [8497, 8996])
    assert conflict.to_frame()["id"].to_list() == ["8500", "new"]


def test_wide_windows_and_far_times():
    book = Book(Problem(deadline=[10**9] * 70_000))
    assert book.add("a", deadline=10**9).start == 70_000
    book.remove(65_000)
    assert book.add("b").start == 65_000
    assert book.add("c", release=2**62 - 1).start == 2**62 - 1
    assert book.add("d", release=-(2**62), deadline=0).start == -(2**62)
    assert book.offers(10**6, 10**15).stretches == [(10**6, 10**15)]


def test_an_empty_book_with_hours_and_a_zone():
    setting = {"hours": "Mo-Fr 09:15-10:15", "timezone": "Europe/Berlin", "origin": "2026-05-02"}
    book = Book(Problem(deadline=[], slot="30min", **setting))
    assert book.add("a").start == datetime(2026, 5, 4, 9, 15, tzinfo=BERLIN)
    assert book.add("b", release="Tue 09:20").start == datetime(2026, 5, 5, 9, 45, tzinfo=BERLIN)
    far = book.add("c", release=datetime(2526, 1, 1, 8, 30, tzinfo=UTC), deadline=date(2526, 1, 1))
    assert far.start == datetime(2526, 1, 1, 9, 45, tzinfo=BERLIN)
    assert not book.fits(release="2026-05-09", deadline="2026-05-10")
    with pytest.raises(InputError, match="never happened"):
        book.fits(release=datetime(2026, 3, 29, 2, 30))
    with pytest.raises(InputError, match="happened twice"):
        book.fits(release=datetime(2026, 10, 25, 2, 30))
    verify(book.problem, book.schedule)


def test_without_an_origin_the_grid_is_the_local_one():
    book = Book(Problem(deadline=[], slot="1h", timezone="Asia/Kolkata"))
    assert book.add("a", release=datetime(2026, 5, 4, 9)).start.time() == time(9)
    with pytest.raises(InputError, match="give `release`"):
        book.add("b")


def test_hours_that_never_meet_end_the_search():
    setting = {"hours": "Mo", "machines": ["A"], "available": {"A": "Tu"}, "origin": "2026-05-04"}
    assert not Book(Problem(deadline=[], slot="1h", **setting)).fits()


def test_unknown_holidays_are_refused():
    book = Book(Problem(deadline=[], slot="1h", hours="09:00-17:00; PH off", country="DE"))
    assert book.add("a", release="2026-12-25").start == datetime(2026, 12, 27, 9)
    with pytest.raises(InputError, match="holidays of DE in 2400"):
        book.add("b", release="2400-01-01")


def test_finer_times_shrink_to_the_grid_after_joining():
    book = Book(Problem(deadline=[], slot=1))
    assert book.add("a", release=0.5, deadline=2.5).start == 1
    assert book.add("b", windows=[(3, 3.5), Window(3.5, 4, cost=0.5)]).start == 3
    assert book.add("c", windows=[(0, 2), (5, 9)], release=6).start == 6
    assert book.offers(0.5, 5.5).stretches == [(2, 3), (4, 5)]
    verify(book.problem, book.schedule)
    assert slotfit.least_cost(book.problem).cost == 0.5


def test_going_on_from_a_plan():
    problem = Problem(deadline=[9, 9], target=[7, 4], ids=["a", "b"])
    assert Book(problem, slotfit.least_cost(problem)).schedule.start.tolist() == [7, 4]


@pytest.mark.parametrize(
    "arguments",
    [
        {"precedence": [(0, 1)]},
        {"length": [1, 2]},
        {"length": 2},
        {"gap": 1},
        {"people": ["Kim", "Kim"], "machines": 2},
    ],
)
def test_what_a_book_cannot_hold(arguments):
    with pytest.raises(UnsupportedError, match="a book holds jobs of one slot"):
        Book(Problem(deadline=[9, 9], **arguments))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: Book(Problem(deadline=[1, 1])), "jobs that all fit, but 2 jobs"),
        (lambda _: Book(Problem(deadline=[2, 1]), solve(Problem(deadline=[1, 2]))), "its deadline"),
        (lambda _: Book(Problem(deadline=[1]), solve(Problem(deadline=[1, 1]))), "no schedule"),
        (lambda book: Book(Problem(deadline=[2], ids=[0]), book.schedule), "problem lacks: 1"),
        (lambda book: Book(Problem(deadline=[9] * 3, ids=range(3)), book.schedule), "not one of"),
        (lambda book: book.add("1"), "in the book already"),
        (lambda book: book.add(None), "id is missing"),
        (lambda book: book.remove("x"), "not in the book"),
        (lambda book: book.add("x", release=datetime(2026, 1, 1)), "times are numbers"),
        (lambda book: book.add("x", deadline=2**63), "beyond"),
        (lambda book: book.add("x", deadline=True), "not a time"),
        (lambda book: book.add("x", deadline=[1, 2]), "a single time"),
        (lambda book: book.add("x", windows=(1, 2)), "must be a list"),
        (lambda book: book.add("x", windows=[Window(1, 2, "Lab")]), "none of the machines"),
        (lambda book: book.add("x", windows=[Window(1, 2, cost=-1)]), "not a cost"),
    ],
)
def test_bad_input_changes_nothing(call, message):
    book = staircase(2)
    with pytest.raises(InputError, match=message):
        call(book)
    assert state(book) == state(staircase(2))


def interrupted(call, book, steps):
    """Whether the call was still running after that many steps of the book's own."""
    left = count(steps, -1)

    def trace(frame, event, _):
        if "slotfit.questions.book" not in frame.f_globals.get("__name__", ""):
            return None
        frame.f_trace_opcodes = frame.f_code.co_name in ("_finish", "assign", "unassign", "discard")
        if next(left) == 0:
            raise KeyboardInterrupt
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        call(book)
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(before)
    return next(left) < 0  # Python swallows an interrupt while it closes a generator.


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize(
    ("call", "outcomes"),
    [
        (lambda book: book.add("x", release=5, deadline=6), 1),
        (lambda book: book.add("x", deadline=1), 2),
        (lambda book: book.remove(1), 2),
    ],
)
def test_an_interrupted_call_is_done_wholly_or_not_at_all(call, outcomes):
    problem = Problem(release=[0, 1, 5], deadline=[2, 3, 6])
    call(done := Book(problem))
    allowed, seen = [state(Book(problem)), state(done)], set()
    for steps in count():
        if not interrupted(call, book := Book(problem), steps):
            break
        seen.add(allowed.index(state(book)))
    assert len(seen) == outcomes


def test_threads_share_a_book():
    book = Book(Problem(deadline=[], machines=2))

    def work(thread):
        kept = 0
        for k in range(150):
            booked = book.add((thread, k), release=k % 40, deadline=k % 40 + 11)
            if booked and k % 3 == 0:
                book.remove((thread, k))
            kept += bool(booked) and k % 3 > 0
        return kept

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            kept = sum(pool.map(work, range(4)))
    finally:
        sys.setswitchinterval(interval)
    assert 90 < kept == len(book) <= 100
    verify(book.problem, book.schedule)


@pytest.mark.parametrize("ids", [None, [0, "1", 2]])
def test_ids_are_found_as_text(ids):
    book = Book(Problem(deadline=[9] * 3, ids=ids))
    assert all(id in book for id in (0, "0", 1, "1", "2"))
    assert not any(id in book for id in (3, -1, "01", " 1", 1.0, "\u0661", "9" * 5000, ""))
    book.remove("1")
    assert (1 in book, len(book)) == (False, 2)
    assert book.add(1).start == 1
    assert book.problem.ids == (0, 2, 1)
    book.remove(1)
    assert (1 in book, len(book)) == (False, 2)


def test_ids_with_the_same_hash(monkeypatch):
    monkeypatch.setattr("slotfit.questions.book.jobs.hash", len, raising=False)
    book = Book(Problem(deadline=[9] * 4, ids=["a", "bb", "c", "d"]))
    book.remove("c")
    assert [id in book for id in "abcd"] == [True, False, False, True]


@pytest.mark.parametrize("machines", [1, 3, ["A", "B", "C"]])
def test_a_large_book_opens_with_just_the_room_that_is_left(machines, rng):
    each = 1 if machines == 1 else 3
    places = [slot for slot in range(-700, 900) for _ in range(each)] + [10**15] * each
    rng.shuffle(places)
    left, taken = places[:4], places[4:]
    book = Book(Problem(release=taken, deadline=[at + 1 for at in taken], machines=machines))
    for job in range(3):
        book.remove(job)
    windows = [(-700, 900), (10**15, 10**15 + 1)]
    assert [book.add(f"new {k}", windows=windows).start for k in range(7)] == sorted(
        left + taken[:3]
    )
    assert not book.fits(windows=windows)
    verify(book.problem, book.schedule)
