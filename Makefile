PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := $(shell grep -rlx --include='*.py' 'import cython' src) $(shell find src -name '*.pxd')

.PHONY: demo test bench clean

demo: $(VENV)/.built
	$(BIN)/eventwalk run examples/ladder.csv --shape path --steps 100000000 --seed 1
	$(BIN)/eventwalk cover examples/login.mmd
	@# The answer is a no, whose exit status is 1.
	$(BIN)/eventwalk check examples/plant.dot --at dock --has heater --lacks pump \
		--draw build/plant.html || test $$? = 1
	@echo 'To watch that proof being found, open file://$(CURDIR)/build/plant.html and press Search.'

test: $(VENV)/.built $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest

# ONLY="walks engines" picks suites.
bench: $(VENV)/.built $(VENV)/.bench
	$(BIN)/python -m benchmarks $(ONLY)

clean:
	rm -rf $(VENV) build dist src/*.egg-info
	find src -name '*.so' -delete

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet 'pip>=25.1'
	$(BIN)/pip install --quiet --group build
	@echo 'Compiling the kernels. The first time takes a few minutes.'
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/pip install --quiet --no-build-isolation --editable .
	touch $@

$(VENV)/.built: $(VENV)/.installed setup.py $(KERNELS)
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

$(VENV)/.test $(VENV)/.bench: $(VENV)/.%: $(VENV)/.installed
	$(BIN)/pip install --quiet --no-build-isolation --group $* --editable '.[dask]'
	$(BIN)/pip install --quiet --only-binary cgal 'cgal>=6.0' 2>/dev/null \
		|| echo 'cgal has no wheel for this Python, so the comparisons with it will be skipped.'
	touch $@
