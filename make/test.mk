# `make test` runs the unit tests, and then pytest against the program.
# `make test-program PYTEST_ARGS="tests/api -k cancel"` runs some of the latter.

PYTHON ?= /usr/bin/python3
PYTEST_ARGS ?= tests

.PHONY: test test-program
test:
	$(call install_packages,build test)
	@$(MAKE) all unit
	@$(MAKE) test-program

test-program: $(BUILD)/saddle
	@SADDLE=$(abspath $<) SANITIZE=$(SANITIZE) OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1 \
		$(PYTHON) -m pytest -q -o cache_dir=$(BUILD)/pytest $(PYTEST_ARGS)
