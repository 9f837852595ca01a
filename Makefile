PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BENCH := $(VENV)-bench
BASELINE ?= benchmarks/baseline.py

.PHONY: reports test test-slow lint bench validation fuzz pictures clean FORCE
.DELETE_ON_ERROR:

FLEETS := $(shell grep -ls '^for_each:' configs/[!_]*.yaml)
JOBS := $(filter-out configs/_% $(FLEETS),$(wildcard configs/*.yaml))

reports: $(JOBS:configs/%.yaml=build/%.pdf) $(FLEETS:configs/%.yaml=build/%.parts.json)  ## Build the example reports that are out of date

build/%.pdf: configs/%.yaml $(VENV)/.run | build/%.d
	$(BIN)/reportgen build --depfile '$<'

# Without its .d file, nothing says what a report depends on, so it is stale.
build/%.pdf: configs/%.yaml $(VENV)/.run FORCE
	$(BIN)/reportgen build --depfile '$<'

build/%.parts.json: configs/%.yaml $(VENV)/.run | build/%.d
	$(BIN)/reportgen build --depfile --digest '$<'

build/%.parts.json: configs/%.yaml $(VENV)/.run FORCE
	$(BIN)/reportgen build --depfile --digest '$<'

test: $(VENV)/.dev  ## Run all but the slow tests
	$(BIN)/python -m compileall -q reportgen
	$(BIN)/pytest -q -n 2 --dist worksteal -m 'not slow'

test-slow: $(VENV)/.dev  ## Run the other tests: of processes, servers, browsers, long reports and simulations
	$(BIN)/python -m compileall -q reportgen
	$(BIN)/pytest -q -n 3 --dist worksteal -m slow

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	for platform in linux win32 darwin; do $(BIN)/mypy --platform $$platform || exit; done

bench: $(BENCH)/.ready  ## Time the program beside the baseline and the peers, and rewrite docs/performance.md's tables
	$(BENCH)/bin/python -m compileall -q reportgen
	$(BENCH)/bin/python -m benchmarks.speed '$(BASELINE)'
	$(BENCH)/bin/python -m benchmarks.hard_jobs $(EARLIER)
	$(BENCH)/bin/python -m benchmarks.large_job $(EARLIER)
	$(BENCH)/bin/python -m benchmarks.reading
	$(BENCH)/bin/python -m benchmarks.batch
	$(BENCH)/bin/python -m benchmarks.fleet_speed
	$(BENCH)/bin/python -m benchmarks.warranty scale
	$(BENCH)/bin/python -m benchmarks.accelerated_speed
	$(BENCH)/bin/python -m benchmarks.degradation speed
	$(BENCH)/bin/python -m benchmarks.repairs speed

validation: $(BENCH)/.ready  ## Run the studies, and rewrite docs/validation.md's tables
	for study in agreement promise readouts decisions coverage models verdicts model_test fleets outages warranty accelerated degradation qualification repairs maintenance recognition equal_reliability sample_size random_jobs; do $(BENCH)/bin/python -m benchmarks.$$study || exit; done

fuzz: $(VENV)/.dev  ## Search for a file that makes a reader crash or hang
	$(BIN)/pip install --quiet atheris
	$(BIN)/python -m benchmarks.fuzz

pictures: docs/first-page.png docs/dossier-cover.png docs/brief.png  ## Redraw the docs' pictures of page one

docs/first-page.png: build/suspended-test.pdf
docs/dossier-cover.png: build/two-suppliers.pdf
docs/brief.png: build/fleet-brief.pdf
docs/first-page.png docs/dossier-cover.png docs/brief.png:
	pdftoppm -png -r 110 -singlefile -H 1060 $^ $(basename $@)

clean:
	rm -rf build

$(VENV)/.run: pyproject.toml
	$(PYTHON) -I reportgen/installation/system.py
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.dev: $(VENV)/.run
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

# The peers get an environment of their own, so that their pins cannot hold back what the tests run on.
$(BENCH)/.ready: pyproject.toml
	$(PYTHON) -I reportgen/installation/system.py
	test -x $(BENCH)/bin/pip || $(PYTHON) -m venv $(BENCH)
	$(BENCH)/bin/pip install --quiet --editable '.[bench]'
	touch $@

-include build/*.d
