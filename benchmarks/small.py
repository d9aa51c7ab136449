"""slotfit inside somebody else's loop, and in their threads."""

from concurrent.futures import ThreadPoolExecutor

from benchmarks import inputs, peers
from benchmarks.harness import best_of, header, ours, row, seconds


def inner_loop() -> None:
    header("jobs", "slotfit", "Python heapq", "speed-up")
    for n in (10, 100, 1000):
        windows = inputs.windows("narrow", n)
        (own, found), (other, wanted) = (
            best_of(3000, run, *windows) for run in (ours, peers.python_heap)
        )
        assert found.tolist() == wanted
        row(f"{n:,}", seconds(own), seconds(other), f"{other / own:.1f}×")


def threads(n: int = 10**7) -> None:
    problems = [inputs.windows(shape, n) for shape in ("narrow", "wide") for _ in range(2)]

    def solve_all(workers: int) -> bool:
        with ThreadPoolExecutor(workers) as pool:
            return all(pool.map(lambda windows: ours(*windows) is not None, problems))

    (one, first), (two, second) = (best_of(4, solve_all, workers) for workers in (1, 2))
    assert first
    assert second
    header("four problems of", "one thread", "two threads", "throughput")
    row(f"{n:,} jobs", seconds(one), seconds(two), f"{one / two:.2f}×")
