# `make run` and `make test` need only Python 3.11 or later; they set up the rest in .venv.
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
NEW_VENV = $(or $(PYTHON),$(error Python 3.11 or later is needed. Name it: make PYTHON=/path/to/python)) -m venv
BIN = .venv/bin
LOWEST = build/lowest
OTHER_BROWSERS = firefox-esr webkit2gtk-driver xvfb
# A process for each core. Each takes whole files, in the order of tests/conftest.py.
SIDE_BY_SIDE = -n auto --maxprocesses 6 --dist loadfile --no-loadscope-reorder
HAVE_BROWSER = $(BIN)/python tests/browser/harness.py

.PHONY: run quick test lint docs browser test-browsers test-install test-lowest

# Options go in ARGS: make run ARGS="--port 9000 --no-browser"
run: .venv/.run
	$(BIN)/acs-teach serve $(ARGS)

# About a minute: what a release promised, the published numbers, and the order of the folders.
quick: lint
	$(BIN)/pytest -q tests/released tests/core/test_published.py tests/test_architecture.py $(ARGS)

test: lint browser
	$(BIN)/pytest $(SIDE_BY_SIDE) $(ARGS)

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The manual and the API reference, as a site in build/docs. A warning or a broken link fails.
docs: .venv/.test
	rm -rf build/docs
	$(BIN)/python docs/generator/make_site.py build/docs

# An installed Chromium, else Playwright's, else Debian's. With none, browser tests skip (in CI, fail).
browser: .venv/.test
	@$(HAVE_BROWSER) \
	|| { $(BIN)/playwright install chromium && $(HAVE_BROWSER); } \
	|| { [ "$$(id -u)" = 0 ] && apt-get update && apt-get install -y chromium && $(HAVE_BROWSER); } \
	|| { echo "NO BROWSER: install Chromium, or set ACS_CHROMIUM to its path." >&2; [ -z "$$CI" ]; }

# A lesson, the sandbox and downloads, in the Firefox and WebKitGTK of a Linux distribution.
test-browsers: .venv/.browsers
	@{ command -v firefox-esr || command -v firefox; } >/dev/null && command -v WebKitWebDriver >/dev/null \
	&& command -v Xvfb >/dev/null \
	|| { [ "$$(id -u)" = 0 ] && apt-get update && apt-get install -y $(OTHER_BROWSERS); } \
	|| { echo "Install these, or your system's like of them: $(OTHER_BROWSERS)" >&2; false; }
	$(BIN)/pytest -m browsers tests/browser/test_other_browsers.py $(ARGS)

# Slow: the wheel, the sdist, a git URL, binder/ and JupyterHub, each in a clean environment.
test-install: browser
	$(BIN)/pytest -m install $(ARGS)

# Slow: the tests, with each dependency at the lowest version that pyproject.toml allows.
test-lowest: browser
	$(NEW_VENV) $(LOWEST)
	sed -n '/^dependencies/,/^]/s/^ *"\([^>]*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python -m pip install -q -r $(LOWEST)/pins.txt -e ".[test]"
	$(LOWEST)/bin/pytest $(SIDE_BY_SIDE) $(ARGS)

$(BIN)/pip:
	$(NEW_VENV) .venv

.venv/.run: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install -e .
	touch $@

.venv/.test: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install -e ".[test]"
	touch $@ .venv/.run

.venv/.browsers: .venv/.test
	$(BIN)/python -m pip install -e ".[test,browsers]"
	touch $@
