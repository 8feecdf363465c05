PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
RUNNABLE := $(VENV)/.runnable
INSTALLED := $(VENV)/.installed
PIP := $(BIN)/pip install --quiet --disable-pip-version-check
KERNEL := catalancli/arithmetic/kernel
KERNEL_SOURCES := $(wildcard $(KERNEL)/*.[ch] $(KERNEL)/vector/*.h)
SANITIZED := build/sanitized
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
BENCH := build/bench

.PHONY: run test lint sanitize test-neon install-check bench clean

run: $(RUNNABLE)
	@$(BIN)/catalan compute $(ARGS)

test: $(INSTALLED)
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

# The kernel's tests under the address and undefined-behaviour sanitizers. Needs GCC.
sanitize: $(INSTALLED)
	rm -rf $(SANITIZED) && mkdir -p $(SANITIZED) && cp -R catalancli tests pyproject.toml $(SANITIZED)
	rm -f $(SANITIZED)/$(KERNEL)/*.so
	cd $(SANITIZED)/$(KERNEL) && ls *.c | xargs -n 1 -P 0 gcc -c -O1 -g $(SANITIZERS) -std=gnu11 \
		-ffp-contract=off -Wall -Wextra -Werror -fPIC \
		-I"$$($(abspath $(BIN))/python -c 'import sysconfig; print(sysconfig.get_path("include"))')"
	cd $(SANITIZED)/$(KERNEL) && gcc -shared $(SANITIZERS) *.o -pthread -lm -ldl -o _native.so
	cd $(SANITIZED) && export LD_PRELOAD="$$(gcc -print-file-name=libasan.so)" \
		ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc PYTHONPATH=. && \
		$(abspath $(BIN))/python -c 'import catalancli.arithmetic.kernel._native' && \
		$(abspath $(BIN))/python -m pytest -n auto --dist worksteal -m "not lengthy" \
			tests/arithmetic/test_kernel.py $(ARGS)

test-neon:
	PYTHON=$(PYTHON) scripts/test_neon.sh $(ARGS)

install-check: $(INSTALLED)
	$(BIN)/python scripts/check_install.py

# In an ordinary install, as users have it: an editable one starts more slowly.
bench:
	test -x $(BENCH)/bin/pip || $(PYTHON) -m venv $(BENCH)
	rm -rf build/lib.* build/temp.*
	$(BENCH)/bin/pip install --quiet --disable-pip-version-check . matplotlib mpmath py-spy
	$(BENCH)/bin/python scripts/benchmark.py $(ARGS)

clean:
	rm -rf $(VENV) build dist *.egg-info $(KERNEL)/*.so

# Compiling the libraries' bytecode would take longer than installing them.
$(RUNNABLE): pyproject.toml $(KERNEL_SOURCES)
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	rm -f $(KERNEL)/*.so
	$(PIP) --no-compile --editable .
	touch $@

$(INSTALLED): pyproject.toml $(KERNEL_SOURCES)
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	rm -f $(KERNEL)/*.so
	$(PIP) --editable '.[dev]'
	touch $@ $(RUNNABLE)
