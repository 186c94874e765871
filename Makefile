# Each target sets up what it needs in .venv. PYTHON is the interpreter to make that with.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
DECLARATIONS := $(shell find src -name '*.pxd')
MACHINE := pyproject.toml setup.py $(DECLARATIONS) $(DECLARATIONS:.pxd=.py)

.PHONY: demo install test lint bench clean

demo: install
	@echo '$$ tml run examples/penguins.py'
	@$(BIN)/tml run examples/penguins.py
	@echo
	@echo 'Which rows and cells of the data file made the Gentoo mean, and how?'
	@echo "\$$ tml why examples/penguins.py --at 'it[\"Gentoo\"]'"
	@$(BIN)/tml why examples/penguins.py --at 'it["Gentoo"]'
	@echo
	@echo 'Next: source .venv/bin/activate, and try your own data with docs/tutorial.md.'

install: .venv/.installed

test: .venv/.dev install
	$(BIN)/pytest --quiet --numprocesses auto --dist worksteal

lint: .venv/.dev install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The engines that the table of lineage compares with, each in an environment of its own.
ENGINES := $(if $(filter lineage,$(or $(ONLY),lineage)),smokedduck duckdb)
NEEDS_smokedduck := smokedduck==0.1.dev36241 'pandas==2.1.*' 'numpy<2'
NEEDS_duckdb := duckdb==2.0.1

bench: .venv/.dev install $(ENGINES:%=.bench/%/.installed)
	@$(BIN)/python -m compileall -q src
	$(BIN)/python -m bench $(ONLY)

clean:
	rm -rf .venv .bench build dist src/*.egg-info
	find src \( -name '*.c' -o -name '*.so' \) -delete

# SmokedDuck has no build for some systems. The other tables are printed all the same.
.bench/%/.installed:
	@echo 'Installing $* into $(@D)...'
	@$(PYTHON) -m venv $(@D)
	-@$(@D)/bin/python -m pip install --quiet --disable-pip-version-check $(NEEDS_$*) && touch $@

$(BIN)/python:
	@$(PYTHON) -m venv .venv

.venv/.installed: $(MACHINE) | $(BIN)/python
	@echo 'Installing tml into .venv and compiling its machine, which takes a minute...'
	@$(PIP) --editable .
	@$(BIN)/python -m compileall -q src
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	@echo 'Installing tml and its development tools into .venv...'
	@$(PIP) --editable '.[dev]'
	@$(BIN)/python -m compileall -q src
	@touch $@ .venv/.installed
