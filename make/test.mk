# `make test` runs the unit tests, and then pytest against the program. SKIPPED names folders of
# tests to leave out.
# `make test-program PYTEST_ARGS="tests/api -k cancel"` runs some of the latter.

PYTHON ?= /usr/bin/python3
PYTEST_ARGS ?= tests

.PHONY: test test-cli test-service test-program
test:
	$(call install_packages,build test)
	@$(MAKE) all unit $(if $(filter browser,$(SKIPPED)),,web-packages)
ifeq ($(origin PYTEST_ARGS),file)
	@$(MAKE) --keep-going --output-sync=recurse test-cli test-service
else
	@$(MAKE) test-program
endif

# The server's tests often wait. The command line's are many short runs, which fill those gaps.
test-cli:
	@nice -n 5 $(MAKE) test-program PYTEST_ARGS="tests/cli -n $(shell nproc)"

test-service:
	@$(MAKE) test-program PYTEST_ARGS="tests --ignore=tests/cli $(SKIPPED:%=--ignore=tests/%)"

test-program: $(BUILD)/saddle
	@SADDLE=$(abspath $<) SANITIZE=$(SANITIZE) OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1 \
		$(PYTHON) -m pytest -q -o cache_dir=$(BUILD)/pytest $(PYTEST_ARGS)
