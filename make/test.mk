# `make test` runs the unit tests, and then pytest against the program. The command line's tests
# are many short, independent runs, so they share the cores. SKIPPED names other folders to leave out.
# `make test-program PYTEST_ARGS="tests/api -k cancel"` runs some of the latter.

PYTHON ?= /usr/bin/python3
PYTEST_ARGS ?= tests

.PHONY: test test-program
test:
	$(call install_packages,build test)
	@$(MAKE) all unit $(if $(filter browser,$(SKIPPED)),,web-packages)
ifeq ($(origin PYTEST_ARGS),file)
	@$(MAKE) test-program PYTEST_ARGS="tests/cli -n $(shell nproc)"
	@$(MAKE) test-program PYTEST_ARGS="tests --ignore=tests/cli $(SKIPPED:%=--ignore=tests/%)"
else
	@$(MAKE) test-program
endif

test-program: $(BUILD)/saddle
	@SADDLE=$(abspath $<) SANITIZE=$(SANITIZE) OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1 \
		$(PYTHON) -m pytest -q -o cache_dir=$(BUILD)/pytest $(PYTEST_ARGS)
