# Each target sets up what it needs in .venv. PYTHON is the interpreter to make that with.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
MACHINE := pyproject.toml setup.py $(wildcard src/tml/machine/*.py src/tml/machine/*.pxd src/tml/recursion.p*)

.PHONY: demo install test lint bench clean

demo: install
	@echo '$$ tml run examples/penguins.tml'
	@$(BIN)/tml run examples/penguins.tml
	@echo
	@echo 'Which rows and cells of the data file made the Gentoo mean, and how?'
	@echo "\$$ tml why examples/penguins.tml --at 'it[species=\"Gentoo\"].mean_mass'"
	@$(BIN)/tml why examples/penguins.tml --at 'it[species="Gentoo"].mean_mass'
	@echo
	@echo 'Next: source .venv/bin/activate, and try your own data with docs/tutorial.md.'

install: .venv/.installed

test: .venv/.dev install
	$(BIN)/pytest --quiet --numprocesses auto

lint: .venv/.dev install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev install
	@$(BIN)/python -m compileall -q src
	$(BIN)/python -m bench $(ONLY)

clean:
	rm -rf .venv .bench build dist src/*.egg-info src/tml/*.c src/tml/*.so src/tml/machine/*.c \
		src/tml/machine/*.so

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
