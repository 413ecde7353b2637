BIN := .venv/bin
UV := $(or $(shell command -v uv),.uv/bin/uv)
# Without bytecode, every program that the tests start would compile all of its modules again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test test-slow test-browser test-install simulate mutants fuzz chaos bench lint format constraints migration clean

install: .venv/installed

run: install
	$(BIN)/tradehall up --demo

test: install
	$(BIN)/pytest -n 2 --dist worksteal -m "not fuzz and not browser and not slow"

# Needs the repository's history, for the code of earlier releases.
test-slow: install
	$(BIN)/pytest -n 2 --dist worksteal -m slow

# Needs Chromium on PATH.
test-browser: install
	$(BIN)/pytest -m browser

test-install: install
	tests/deployment/installed.sh $(UV)

# make simulate MINUTES=60, or SEED=41 SEEDS=1 to repeat a run.
simulate: install
	$(BIN)/python -m simulator run --seed $(or $(SEED),1) --seeds $(or $(SEEDS),1000000) --minutes $(or $(MINUTES),10) \
		--findings build/findings

# make mutants FILES=engine/auction/book.py, or SAMPLE=25 for so many of each file.
mutants: install
	$(UV) pip install --quiet --python $(BIN)/python --constraint constraints.txt --editable '.[mutants]'
	$(BIN)/python -m tests.mutants $(FILES) $(if $(SAMPLE),--sample $(SAMPLE))

fuzz: install
	FUZZ_EXAMPLES=$(or $(EXAMPLES),30) $(BIN)/pytest -n 2 -m fuzz

chaos: install
	$(BIN)/python -m tests.chaos --kills 100

bench: install
	$(UV) pip install --quiet --python $(BIN)/python --constraint constraints.txt --editable '.[bench]'
	$(BIN)/python -m bench

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: install
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format --quiet .

# Pins what pyproject.toml newly asks for, and keeps the other pins.
constraints: | $(UV)
	$(UV) pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file constraints.txt

# make migration NAME="add fines" writes the Alembic revision that the tables now need.
migration: install
	$(BIN)/python -m store.migrations "$(NAME)"
	$(BIN)/ruff format --quiet store/migrations

clean:
	rm -rf .venv .uv build .mypy_cache .ruff_cache .pytest_cache .import_linter_cache .hypothesis

# uv finds or fetches a Python that pyproject.toml allows, whatever the default one is.
# It cannot see pyenv's inactive versions unless they are on its path.
PYENV_BINS := $(shell printf ':%s' $${PYENV_ROOT:-$$HOME/.pyenv}/versions/3.1[12]*/bin)
.venv/installed: pyproject.toml constraints.txt | $(UV)
	test -x $(BIN)/python || PATH="$$PATH$(PYENV_BINS)" $(UV) venv --quiet --python '>=3.11,<3.13' .venv
	$(UV) pip install --quiet --compile-bytecode --python $(BIN)/python --constraint constraints.txt --editable '.[dev]'
	touch $@

.uv/bin/uv:
	python3 -m pip install --quiet --target .uv uv || \
		{ python3 -m venv .uv && .uv/bin/python -m pip install --quiet uv; }
