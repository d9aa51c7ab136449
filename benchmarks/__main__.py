"""Run all benchmarks, or those that are named: python -m benchmarks [NAME ...]"""

import argparse

from benchmarks import (
    changes,
    command_line,
    goals,
    large,
    matching,
    questions,
    rivals,
    rotas,
    search,
    small,
)

BENCHMARKS = {
    "rivals": rivals.unit_jobs,
    "off-grid": rivals.off_grid,
    "shapes": large.shapes,
    "scale": large.scale,
    "small": small.inner_loop,
    "start-up": small.start_up,
    "questions": questions.overloaded,
    "tangles": questions.tangles,
    "assignments": changes.assignments,
    "book": changes.book,
    "matching": matching.beside_scipy,
    "matching-memory": matching.memory,
    "matching-weights": matching.distinct_weights,
    "one-time": matching.one_time,
    "search": search.beside_cp_sat,
    "goals": goals.beside_cp_sat,
    "fewest-slots": goals.fewest_slots,
    "rotas": rotas.beside_cp_sat,
    "rotas-scale": rotas.scale,
    "csv": command_line.csv_to_csv,
    "workbook": command_line.workbook,
    "groups": command_line.groups,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names
    if unknown := set(names) - BENCHMARKS.keys():
        parser.error(f"no benchmark is called {unknown.pop()}")
    for name in names or BENCHMARKS:
        print(f"\n## {name}\n", flush=True)
        BENCHMARKS[name]()
