# make run     set up and start the app (ARGS="--port 8060" goes to `nordloss serve`)
# make test    set up and run the tests (ARGS="-k demo" goes to pytest)
# make quick   the same, but only those that are quick and need no browser and no outside data
# make lint    set up and check style, types, layers and scripts
# make docs    set up and build the manual, which opens from build/manual/index.html

VENV ?= .venv
BIN := $(VENV)/bin
NODE_BIN := $(VENV)/node_modules/.bin
PIP_INSTALL := $(BIN)/python -m pip install --disable-pip-version-check
# pip compiles what it installs, but not an editable checkout, and some machines keep Python from doing so.
COMPILE := $(BIN)/python -m compileall -q model dashboard
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist worksteal

# The first of these that is from 3.11 to 3.14 makes the environment. `make run PYTHON=/path/to/python` picks one.
PYTHON ?= python3 python3.14 python3.13 python3.12 python3.11 python
SUPPORTED := import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))

.PHONY: run test quick lint docs chromium

run: $(VENV)/installed
	@$(COMPILE)
	$(BIN)/nordloss serve $(ARGS)

test: $(VENV)/installed-dev
	@$(COMPILE)
	$(PYTEST) $(ARGS)

quick: $(VENV)/installed-dev
	@$(COMPILE)
	$(PYTEST) --quick $(ARGS)

lint: $(VENV)/installed-dev $(VENV)/installed-node
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(NODE_BIN)/biome ci --config-path=.ci/biome.json --no-errors-on-unmatched assets

docs: $(VENV)/installed-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build
	@echo "Open build/manual/index.html"

chromium: $(VENV)/installed-dev
	$(BIN)/playwright install chromium

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(PIP_INSTALL) --editable .
	@touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	$(PIP_INSTALL) --editable ".[dev]"
	@touch $@ $(VENV)/installed $(VENV)/installed-docs

$(VENV)/installed-docs: pyproject.toml | $(BIN)/pip
	$(PIP_INSTALL) --editable ".[docs]"
	@touch $@ $(VENV)/installed

$(VENV)/installed-node: Makefile | $(BIN)/pip
	npm install --prefix $(VENV) --no-save --no-package-lock --no-audit --no-fund "@biomejs/biome@~2.6"
	@touch $@

# pip is the last thing that venv makes, so an attempt that failed half way is made again.
$(BIN)/pip:
	@for python in $(PYTHON); do \
	  "$$python" -c '$(SUPPORTED)' 2>/dev/null || continue; \
	  echo "$$python -m venv $(VENV)"; \
	  "$$python" -m venv $(VENV) && exit 0; \
	  echo "Could not make $(VENV). On Debian and Ubuntu: sudo apt-get install python3-venv" >&2; \
	  exit 1; \
	done; \
	found=$$($(firstword $(PYTHON)) --version 2>&1) || found="no Python"; \
	echo "nordloss needs Python 3.11 to 3.14, and found $$found." >&2; \
	echo "Install one from https://www.python.org/downloads/, or name one: make run PYTHON=/path/to/python" >&2; \
	exit 1
