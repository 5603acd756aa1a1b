PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PYTEST = $(BIN)/pytest -n auto --dist worksteal
NUMBERED = lemma1 lemma2 lemma3 lemma4 lemma5 theorem1 theorem2 theoremA1 theoremA2
APPENDIX = $(BIN)/secretary proof $(NUMBERED) --profile quick --reuse reports

.PHONY: verify test solver-test slow-test afresh deep-test mutation lint reports baseline matrix bench bench-once compiled

verify: $(VENV)/.product
	$(BIN)/secretary verify --reuse reports --out out

test: compiled
	$(PYTEST)

solver-test: compiled
	$(PYTEST) tests/solvers tests/model tests/properties/test_statements.py

slow-test: compiled
	$(PYTEST) -m slow

# With PROFILE=deep it takes hours, as in the weekly run.
afresh: compiled
	$(PYTEST) -m afresh tests/harness/run tests/harness/search --afresh-profile=$(PROFILE)

deep-test: compiled
	$(PYTEST) tests/properties --hypothesis-profile deep

# The tests start many processes. Where Python may not write bytecode, each would compile afresh.
compiled: $(VENV)/.dev
	$(BIN)/python -m compileall -q model properties harness

# The repository root is the package, so mypy reaches it through a link with its import name.
lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p $(VENV)/mypy && ln -sfn "$(CURDIR)" $(VENV)/mypy/batch_secretary
	cd $(VENV)/mypy && MYPYPATH=. ../bin/mypy --strict --config-file "$(CURDIR)/pyproject.toml" \
		-m batch_secretary -p batch_secretary.model -p batch_secretary.properties \
		-p batch_secretary.harness

reports: $(VENV)/.product
	$(BIN)/secretary verify --model paper --model all --proof-profile deep --model-profile ci \
		--narrow --reuse reports --out reports
	$(APPENDIX) --pages reports/appendix.md
	$(APPENDIX) --latex --standalone > reports/appendix.tex

baseline: $(VENV)/.product
	$(BIN)/secretary baseline reports/baseline.json --renew

matrix: $(VENV)/.dev
	$(BIN)/python benchmarks/detection_matrix.py reports/wrong-solvers.md

mutation: $(VENV)/.dev
	$(BIN)/pip install --quiet --editable ".[mutation]"
	$(BIN)/python benchmarks/mutation.py

bench: $(VENV)/.dev
	$(BIN)/pytest benchmarks --benchmark-columns=min,median,rounds --benchmark-sort=name

# Each benchmark checks its answer, so one round with no clock shows that it still works.
bench-once: compiled
	$(PYTEST) benchmarks --benchmark-disable

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

# pip would compile on one core. As in pip, a file that does not compile is no error.
$(VENV)/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	-$(BIN)/python -m compileall -qq -j0 -x /tests/ $(VENV)/lib
	touch $@ $(VENV)/.product
