PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: reports test lint validation clean
.DELETE_ON_ERROR:

JOBS := $(filter-out configs/_%,$(wildcard configs/*.yaml))

reports: $(JOBS:configs/%.yaml=build/%.pdf)  ## Build the example reports that are out of date

build/%.pdf: configs/%.yaml $(VENV)/.run
	$(BIN)/reportgen build --depfile '$<'

test: $(VENV)/.dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

validation: $(VENV)/.dev  ## Run the studies again, and rewrite the tables in docs/validation.md
	$(BIN)/python -m benchmarks.coverage
	$(BIN)/python -m benchmarks.verdicts
	$(BIN)/python -m benchmarks.models
	$(BIN)/python -m benchmarks.decisions

clean:
	rm -rf build

$(VENV)/.run: pyproject.toml
	$(PYTHON) -I reportgen/system.py
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.dev: $(VENV)/.run
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

-include build/*.d
