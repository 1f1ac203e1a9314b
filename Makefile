PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test thorough lowest fuzz lint docs gallery benchmarks

demo: $(VENV)/.plain
	$(BIN)/geoprop run global-attenuation global-delay

test: $(VENV)/.dev
	$(BIN)/pytest -n logical --maxprocesses 4 --dist worksteal

thorough:
	GEOPROP_THOROUGH=1 $(MAKE) test

lowest:
	PYTHON=$(PYTHON) bash .ci/lowest

fuzz: $(VENV)/.dev
	GEOPROP_FUZZ_SECONDS=20 $(BIN)/pytest tests/readers/test_fuzz.py

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.dev
	$(BIN)/python -m docs.generate reference validation

gallery: $(VENV)/.dev
	$(BIN)/python -m docs.generate gallery

benchmarks: $(VENV)/.peers
	$(BIN)/python benchmarks/run.py

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.plain: pyproject.toml data/build_climate.py | $(BIN)/pip
	$(BIN)/pip install --editable .
	touch $@

$(VENV)/.dev $(VENV)/.peers: $(VENV)/.%: pyproject.toml data/build_climate.py | $(BIN)/pip
	$(BIN)/pip install --editable ".[$*]"
	touch $@ $(VENV)/.plain
