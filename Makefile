PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: demo test test-services test-thorough chaos bench lint install pango pins

demo: install
	$(BIN)/python manage.py demo --port $(PORT)

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

# Needs redis-server and chromium on the PATH, and PostgreSQL's server programs.
test-services: install
	$(BIN)/pytest -m "worker or browser" $(ARGS)

# What CI has no time for. Needs redis-server.
test-thorough: install
	$(BIN)/pytest --numprocesses 2 -m thorough $(ARGS)

# Needs PostgreSQL's server programs and redis-server, and starts its own of each. ARGS="--seed 7" repeats a plan.
chaos: install
	$(BIN)/python -m tests.chaos $(ARGS)

# Needs DATABASE_URL, and 10 GB of temporary space.
bench: install
	$(BIN)/python -m benchmarks $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

install: .venv/installed pango

.venv/installed: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Meetpoint needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $(PIP_ARGS) --requirement requirements.txt
	touch $@

pango: .venv/installed
	@sh scripts/ensure-pango.sh $(BIN)/python

# Pins the newest versions that pyproject.toml allows.
pins:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/pip install --quiet ".[dev]"
	build/pins/bin/pip freeze --exclude meetpoint > requirements.txt
