PYTHON ?= python3
BIN := .venv/bin
LINKS := repcut/approx repcut/reference repcut/checks

.PHONY: demo test lint proofs setup

demo: setup
	@$(BIN)/repcut solve examples/depots.json

test: setup
	$(BIN)/pytest -q -n 2

lint: setup
	.ci/lint

# The only target that needs Coq: docs/coq.md.
proofs: setup
	mkdir -p build
	dune build --root checks/coq --build-dir $(CURDIR)/build/coq --profile release
	REPCUT_COQ=$(CURDIR)/build/coq/default/reader $(BIN)/pytest -q -p coq_twin \
	    tests/checks/test_coq*.py tests/checks/test_certificate*.py

setup: .venv/ready $(LINKS)
	@$(BIN)/python -m compileall -q repcut approx reference checks

.venv/ready: pyproject.toml requirements.lock
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint requirements.lock --editable ".[plot,xlsx,cluster,dev]"
	touch $@

# Editors and type checkers do not read setuptools' map of the layers, but they follow links.
$(LINKS):
	ln -s ../$(@F) $@
