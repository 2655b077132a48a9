PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lab install

run: install
	$(BIN)/colbase run

lab: install
	$(BIN)/colbase lab

test: install
	$(BIN)/pytest -n auto -m "not browser"
	$(BIN)/pytest -m browser

install: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[test,scale]"
	touch $@
