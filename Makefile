PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
RUNNABLE := $(VENV)/.runnable
INSTALLED := $(VENV)/.installed
PIP := $(BIN)/pip install --quiet --disable-pip-version-check
KERNEL := catalancli/arithmetic/kernel
KERNEL_SOURCES := $(wildcard $(KERNEL)/*.[ch] $(KERNEL)/vector/*.h)
BENCH := build/bench
WHEELS := build/wheels

.PHONY: dev run test lint sanitize sanitize-address sanitize-thread bench clean
.PHONY: test-neon test-lowest test-windows wheels install-check

run: $(RUNNABLE)
	@$(BIN)/catalan compute $(ARGS)

dev: $(INSTALLED)

test: $(INSTALLED)
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

# The kernel's tests under the sanitizers. Needs GCC.
sanitize: sanitize-address sanitize-thread
sanitize-address: SANITIZERS := address,undefined
sanitize-address: RUNTIME := libasan.so
sanitize-address: TESTS := -n auto --dist worksteal
sanitize-thread: SANITIZERS := thread
sanitize-thread: RUNTIME := libtsan.so
sanitize-thread: TESTS := -k "team or threads or ranges or words"
# The thread sanitizer needs its own layout of memory, which random addresses can get in the way of.
sanitize-thread: LAUNCHER := setarch -R
# Otherwise glibc allocates a thread's own variables, and another thread frees them after its end.
# The sanitizer cannot see that order, and would report a race.
sanitize-thread: STATIC_TLS := -ftls-model=initial-exec

sanitize-address sanitize-thread: $(INSTALLED)
	rm -rf build/$@ && mkdir -p build/$@ && cp -R catalancli tests pyproject.toml build/$@
	rm -f build/$@/$(KERNEL)/*.so
	cd build/$@/$(KERNEL) && ls *.c | xargs -n 1 -P 0 gcc -c -O1 -g -fsanitize=$(SANITIZERS) \
		-fno-sanitize-recover=all -std=gnu11 -ffp-contract=off -Wall -Wextra -Werror -fPIC $(STATIC_TLS) \
		-I"$$($(abspath $(BIN))/python -c 'import sysconfig; print(sysconfig.get_path("include"))')"
	cd build/$@/$(KERNEL) && gcc -shared -fsanitize=$(SANITIZERS) *.o -pthread -lm -ldl -o _native.so
	cd build/$@ && python="$(LAUNCHER) env LD_PRELOAD=$$(gcc -print-file-name=$(RUNTIME)) \
		ASAN_OPTIONS=detect_leaks=0 TSAN_OPTIONS=halt_on_error=1 PYTHONMALLOC=malloc PYTHONPATH=. \
		$(abspath $(BIN))/python" && \
		$$python -c 'import catalancli.arithmetic.kernel._native' && \
		$$python -m pytest --capture=sys -m "not lengthy" $(TESTS) \
		tests/arithmetic/kernel tests/arithmetic/test_quotients.py $(ARGS)

test-neon: wheels
	PYTHON=$(WHEELS)/bin/python scripts/packaging/test_neon.sh $(ARGS)

test-lowest:
	PYTHON=$(PYTHON) scripts/packaging/test_lowest.sh $(ARGS)

test-windows: wheels
	PYTHON=$(WHEELS)/bin/python scripts/packaging/test_windows.sh $(ARGS)

wheels:
	test -x $(WHEELS)/bin/pip || $(PYTHON) -m venv $(WHEELS)
	$(WHEELS)/bin/pip install --quiet --disable-pip-version-check \
		abi3audit auditwheel build macholib wheel ziglang
	$(WHEELS)/bin/python scripts/packaging/wheels.py

install-check: $(INSTALLED) wheels
	$(BIN)/python scripts/packaging/check_install.py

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
