# Every target sets up what it needs in $(VENV). Only Python and a C compiler must be there.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := $(wildcard src/slotfit/kernels/*.py src/slotfit/kernels/*/*.py src/slotfit/kernels/*.pxd src/slotfit/kernels/*/*.pxd)
CLINIC := examples/clinic-week.xlsx --slot 30min --hours "Mon-Fri 9:00-12:00,13:00-17:00"

.PHONY: demo test lint sanitize lowest packages bench

demo: $(VENV)/.built
	@mkdir -p build
	@printf 'With one room, the week has no schedule:\n'
	@$(BIN)/slotfit solve $(CLINIC) --format table; test $$? = 1
	@printf '\nWith two it has:\n'
	$(BIN)/slotfit solve $(CLINIC) --machines 2 --capacity examples/clinic-rooms.csv \
		--format table -o build/plan.html
	@printf '\nThe timetable is %s\n' "$(CURDIR)/build/plan.html"

test: $(VENV)/.built $(VENV)/.tools
	$(BIN)/pytest

lint: $(VENV)/.built $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The property tests on kernels built with bounds checks and sanitizers. Needs GCC on Linux.
sanitize: $(VENV)/.built $(VENV)/.tools
	rm -rf build/checked
	SLOTFIT_CHECKED=1 $(BIN)/python setup.py -q build --build-lib build/checked --build-temp build/checked-objects
	PYTHONPATH=build/checked ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
		$(BIN)/pytest --capture=sys tests/kernels tests/solvers tests/questions \
		tests/verify/test_evidence.py tests/model/time/test_calendars.py tests/changes

# The tests on the oldest version of each dependency that pyproject.toml allows.
lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	sed -n '/^dependencies/,/^\[project.scripts/p' pyproject.toml | grep -o '[a-z0-9-]*>=[0-9.]*' \
		| sed 's/>=/==/' > .venv-lowest/constraints.txt
	.venv-lowest/bin/python -m pip install -q --upgrade "pip>=25.1"
	.venv-lowest/bin/python -m pip install -q -c .venv-lowest/constraints.txt --group test ".[plot]"
	.venv-lowest/bin/pytest

# The sdist, and from it the wheel.
packages: $(VENV)/.tools
	$(BIN)/python -m build

bench: $(VENV)/.built $(VENV)/.tools
	$(BIN)/python -m benchmarks $(ONLY)

$(VENV)/.made:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q --upgrade "pip>=25.1"
	@touch $@

$(VENV)/.built: $(VENV)/.made pyproject.toml setup.py $(KERNELS)
	$(BIN)/python -m pip install -q -e .
	@touch $@

$(VENV)/.tools: $(VENV)/.made pyproject.toml
	$(BIN)/python -m pip install -q --group dev
	@touch $@
