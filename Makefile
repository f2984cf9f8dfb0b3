PYTHON ?= python3
TRIALS ?= 60
BIN := .venv/bin

.PHONY: demo test soak lint wheels docs

demo: .venv/.product
	$(BIN)/ilish demo --home ilish-demo

test: .venv/.tools
	$(BIN)/python -m pytest --numprocesses auto --dist loadfile

soak: .venv/.tools
	$(BIN)/python benchmarks/soak/run.py --trials $(TRIALS)

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports

# Fails if a pinned package would need a compiler on Windows.
wheels: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --dry-run --no-deps --only-binary :all: --platform win_amd64 \
		--python-version 3.11 --target .venv/windows --requirement constraints.txt

docs: .venv/.product
	$(BIN)/python docs/generate.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/.tools: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ .venv/.product
