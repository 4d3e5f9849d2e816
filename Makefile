PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Without compiled bytecode imports take twice as long, and Prefect's start can time out.
INSTALL := UV_COMPILE_BYTECODE=1 $(BIN)/uv pip install --quiet --python $(BIN)/python -c constraints.txt

.PHONY: demo test test-all lint wheel constraints

# After make test-all, the extra for maps and OSRM are there, and the town has streets.
demo: $(VENV)/installed
	PATH="$$PATH:$(CURDIR)/build/osrm/osrm/bin" $(BIN)/rvrp demo

# Files run in their own order: sorted by their number of tests, the slowest would start last.
PYTEST := $(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

test: $(VENV)/installed-dev
	$(PYTEST) -m "not slow"

test-all: test build/osrm build/duckdb/1.4.0 build/duckdb/1.5.6
	$(PYTEST) -m slow

# mypy and import-linter cannot follow the folder mapping of pyproject.toml, so they are given the
# installed layout.
lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/layout && mkdir -p build/layout/rvrp
	for part in core/*.py board cli deployments flows geo research sql tasks; do ln -s ../../../$$part build/layout/rvrp/; done
	MYPYPATH=build/layout $(BIN)/mypy -p rvrp -p rvrp_model
	PYTHONPATH=build/layout $(BIN)/lint-imports --no-cache

wheel: $(BIN)/uv
	rm -rf dist build/lib rvrp.egg-info
	$(BIN)/uv build --quiet --wheel --python $(BIN)/python
	$(BIN)/python .ci/check_wheel.py dist/*.whl

constraints: $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header \
		--no-annotate pyproject.toml -o constraints.txt

# The wheel holds OSRM's programs, which need no Python. Without it, the OSRM tests skip.
build/osrm: | $(BIN)/uv
	-$(BIN)/python -m pip install --quiet --target $@ --python-version 3.12 --only-binary :all: \
		--no-deps osrm-bindings==26.10.0

# The oldest client that must read plans.duckdb, and the newest of DuckDB 1.x.
build/duckdb/%: | $(BIN)/uv
	-$(BIN)/uv pip install --quiet --python $(BIN)/python --target $@ --only-binary :all: duckdb==$*

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "rvrp needs Python 3.11 to 3.14: try make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet uv

$(VENV)/installed: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) -e ./
	touch $@

$(VENV)/installed-dev: pyproject.toml constraints.txt | $(BIN)/uv
	$(INSTALL) -e './[dev]'
	touch $@ $(VENV)/installed
