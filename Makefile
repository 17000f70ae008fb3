# Each target first sets up what it needs, in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := setup.py camocr/methods/tuning.py $(wildcard camocr/*.pxd camocr/_ext/*.pyx camocr/_ext/*/*.pyx camocr/_ext/*/*.pxd camocr/*/*.h camocr/_ext/*/*.h)
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check

# Compiles the kernels while pip fetches these extras.
prepare = $(MAKE) --no-print-directory --silent --jobs 2 $(VENV)/compiled $(1:%=$(VENV)/extra-%) \
	&& $(MAKE) --no-print-directory --silent $(VENV)/built

.PHONY: demo test lint bench test-checked sanitize test-arm check-install clean

demo: $(VENV)/built
	$(BIN)/camocr read examples/card.jpg --overlay build/card-overlay.png

test:
	@$(call prepare,test)
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal $(ARGS)

lint:
	@$(call prepare,test lint)
	$(BIN)/ruff check . tools/compare
	$(BIN)/ruff format --check . tools/compare
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(wildcard camocr/*.pxd camocr/_ext/*.pyx camocr/_ext/*/*.pyx camocr/_ext/*/*.pxd tests/*/*.pyx)
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml --allowlist tests/stubtest-allowlist.txt camocr._ext

bench:
	@$(call prepare,bench)
	$(BIN)/python -m pytest -q benchmarks --benchmark-quiet $(ARGS)

# These three build a copy of the package, so the one in place stays as it is.
test-checked: $(VENV)/extra-test
	tools/test-build $(BIN)/python checked $(ARGS)

sanitize: $(VENV)/extra-test
	tools/test-build $(BIN)/python sanitize $(ARGS)

test-arm: $(VENV)/built
	tools/test-arm $(BIN)/python

check-install:
	tools/check-install $(PYTHON)

clean:
	rm -rf build dist $(VENV) camocr/_ext/*.so camocr/_ext/*/*.so *.egg-info

$(VENV)/tools: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(PIP) install --upgrade "setuptools>=77" "Cython>=3.1"
	touch $@

$(VENV)/compiled: $(VENV)/tools $(KERNELS)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

$(VENV)/built: $(VENV)/tools camocr/version.py | $(VENV)/compiled
	CAMOCR_KERNELS=built $(PIP) install --no-build-isolation --editable .
	touch $@

# Most of an extra's modules are never imported, so they are not compiled to bytecode in advance.
$(VENV)/extra-%: $(VENV)/tools
	$(BIN)/python -c "import tomllib; project = tomllib.load(open('pyproject.toml', 'rb'))['project']; \
		print(*project['dependencies'], *project['optional-dependencies']['$*'], sep='\n')" \
		| $(PIP) install --no-compile --requirement /dev/stdin
	touch $@

# One pip at a time.
$(VENV)/extra-lint: | $(VENV)/extra-test
