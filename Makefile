PYTHON ?= python3
BIN := .venv/bin
LINKS := repcut/approx repcut/reference repcut/checks

.PHONY: demo test lint setup

demo: setup
	@$(BIN)/repcut solve examples/depots.json

test: setup
	$(BIN)/pytest -q -n 2

lint: setup
	.ci/lint

setup: .venv/ready $(LINKS)
	@$(BIN)/python -m compileall -q repcut approx reference checks

.venv/ready: pyproject.toml requirements.lock
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint requirements.lock --editable ".[plot,xlsx,cluster,dev]"
	touch $@

# Editors and type checkers do not read setuptools' map of the layers, but they follow links.
$(LINKS):
	ln -s ../$(@F) $@
