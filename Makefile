PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo install test lint wasm

demo: install
	$(BIN)/portfolio solve instances/inst106.dat --approaches models --no-greedy

install: .venv/installed

test: .venv/installed-dev
	$(BIN)/pytest -q -n 2

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# MiniZinc as WebAssembly, for the tests on Chuffed and HiGHS. It needs Node.js and npm.
wasm:
	npm install --silent --no-package-lock --no-audit --prefix tests/approaches/wasm

# Debian's Python may lack ensurepip; the pip that it has can then fill the environment.
$(BIN)/pip:
	$(PYTHON) -m venv .venv || { \
		$(PYTHON) -m venv --clear --without-pip .venv && \
		$(PYTHON) -m pip --python $(BIN)/python install --quiet pip; }

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
