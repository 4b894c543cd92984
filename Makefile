PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench clean

demo: $(VENV)/has-passagemath
	$(BIN)/sage-edgewalk chamber "U + E8"

test: $(VENV)/has-passagemath $(VENV)/has-test
	$(BIN)/python -m pytest -q -n auto
	$(BIN)/python tests/run_doctests.py

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/has-passagemath
	$(BIN)/python benchmarks/run.py $(if $(PEER),--peer "$(PEER)") $(ROWS)

clean:
	rm -rf $(VENV) build dist *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# One stamp for each extra of pyproject.toml.
$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
