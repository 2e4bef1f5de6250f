PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PYTEST_FLAGS ?=

.PHONY: run test test-root test-hold zipapp sweeps cures lint format stress fuzz bench generated picture package-check test-oldest test-newest test-simulated clean

run: $(VENV)/.run  ## Set up, and watch keys
	$(BIN)/termctl watch-keys

test: $(VENV)/.test  ## Set up, and run the tests
	$(BIN)/pytest -n auto $(PYTEST_FLAGS)

sweeps: $(VENV)/.test  ## The long tests
	$(BIN)/pytest -n auto -m sweep $(PYTEST_FLAGS)

test-root: $(VENV)/.test  ## The tests of sudo and su, which need root
	$(BIN)/pytest -m root -p no:cacheprovider $(PYTEST_FLAGS)

# The first test never needs Linux, so it proves that the shell was really run.
test-hold: $(VENV)/.test  ## The hold tests in one shell, as in: make test-hold TEST_SHELL=/bin/bash
	$(BIN)/pytest --no-skips tests/cli/hold/test_hold.py -k test_holds_nest
	$(BIN)/pytest -n auto -m '' tests/cli/hold $(PYTEST_FLAGS)

zipapp: | $(BIN)/pip  ## Build dist/termctl.pyz, which runs with no install
	$(BIN)/python single_file/build.py dist/termctl.pyz

cures: $(VENV)/.test  ## Real presses in real terminals: count doctor's verdicts, and try its cures
	$(BIN)/pytest -n auto -m sweep $(PYTEST_FLAGS) tests/doctor/test_real_keys.py

lint: $(VENV)/.check
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

format: $(VENV)/.check
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

stress: $(VENV)/.test  ## Fatal signals at random moments, scripts with and without a hold, and random nestings
	$(BIN)/pytest -qs tests/cli/test_leaving.py -k random_moments --signal-runs 1000
	$(BIN)/pytest -q -n auto -m '' tests/cli/hold -k 'next_prompt or made_up or side_by_side' \
		--hold-runs 200 --script-runs 1000 --race-runs 1000
	$(BIN)/pytest -q -n auto tests/cli/hold -k 'whichever_traps or hostile or test_in_time and every_shell' \
		--in-time-runs 200 --text-runs 100
	$(BIN)/pytest -q -n auto -m '' tests/tty/test_random_nestings.py --nesting-runs 50
	$(BIN)/pytest -q -n 8 -m '' tests/trace/test_verdicts.py --check-runs 20

fuzz: $(VENV)/.test
	$(BIN)/pytest -q -n auto tests/test_fuzz.py --fuzz-runs 100000

generated: $(VENV)/.run  ## Rewrite the man page and the completions from the commands
	$(BIN)/python man/generate.py > man/termctl.1
	$(BIN)/termctl completion bash > completions/termctl.bash
	$(BIN)/termctl completion zsh > completions/_termctl
	$(BIN)/termctl completion fish > completions/termctl.fish

picture: $(VENV)/.test  ## Take the README's picture; needs the packages in .ci/packages and imagemagick
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python -m docs.take_picture

# Measure what users get: an ordinary install, made by a current pip.
bench:
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install -q --upgrade pip
	.venv-bench/bin/pip install -q '.[bench]'
	.venv-bench/bin/python benchmarks/run.py $(ONLY)

package-check: $(VENV)/.check
	$(BIN)/python .ci/check_package.py
	$(BIN)/python .ci/check_single_file.py
	$(BIN)/mypy --strict .ci/typed_use.py

test-oldest:  ## The tests, with the oldest click and rich that pyproject.toml allows
	$(MAKE) VENV=.venv-oldest .venv-oldest/.test
	.venv-oldest/bin/pip install -q click==8.1.0 rich==13.0.0
	$(MAKE) VENV=.venv-oldest test

test-newest:  ## The tests, on Debian's trixie and sid; needs root and debootstrap
	.ci/newest trixie $(PYTEST_FLAGS)
	.ci/newest sid $(PYTEST_FLAGS)

test-simulated: $(VENV)/.test  ## The mode, restore and hold tests, with the traits of other systems
	$(BIN)/pytest -n auto $(PYTEST_FLAGS) -m '' --simulate $(addprefix tests/cli/test_,modes.py state.py leaving.py) tests/cli/hold/test_hold.py

clean:
	rm -rf .venv .venv-* build dist

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q --upgrade pip

$(VENV)/.run: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	$(BIN)/python -m compileall -q termctl
	touch $@

$(VENV)/.test $(VENV)/.check: $(VENV)/.%: $(VENV)/.run
	$(BIN)/pip install -q -e '.[$*]'
	touch $@
