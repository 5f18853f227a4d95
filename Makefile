PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PACKAGES := api clients exact formats heuristics model protos report server solver wire

# The strict editable install links each file, so it must run again when one comes or goes.
FILES := $(sort $(shell find $(PACKAGES) -type f -not -name '*.pyc'))
STAMP := $(VENV)/installed-$(firstword $(shell echo $(CURDIR) $(FILES) | cksum))
DEPENDENCIES := $(VENV)/dependencies
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check \
	--constraint constraints.txt --config-settings editable_mode=strict $(PIP_FLAGS)

.PHONY: install test mixes benchmark lint format protos demo clean

install: $(STAMP)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "Taktline needs Python 3.11 to 3.14. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(DEPENDENCIES): pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[dev]'
	@rm -f $(VENV)/installed-*
	@touch $@ $(STAMP)

$(STAMP): $(DEPENDENCIES)
	@test -e $@ || $(INSTALL) --no-deps --editable .
	@rm -f $(VENV)/installed-*
	@touch $@

# More workers than two cores, since many tests wait for a server or a time limit.
test: install
	$(BIN)/taktline warm-up
	$(BIN)/pytest --numprocesses 3 --dist worksteal

mixes: install
	$(BIN)/python tests/support/random_requests.py 20000
	$(BIN)/python tests/support/random_books.py 2000
	$(BIN)/python tests/support/random_edits.py 2000

benchmark: install
	benchmarks/spread.sh $(OPTIONS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p taktline -p benchmarks
	$(BIN)/lint-imports
	$(BIN)/buf lint
	for image in tests/releases/*/protos.binpb; do $(BIN)/buf breaking --against $$image || exit; done

format: install
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

protos: install
	$(BIN)/python protos/generate.py

demo: install
	$(BIN)/python examples/demo.py

clean:
	rm -rf $(VENV) build dist *.egg-info .*_cache
