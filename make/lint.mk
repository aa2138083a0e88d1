# `make lint` runs every linter, `make lint-c` and its like one kind, and `make format` lays out
# the C. A C file is checked again only when it, a header it includes or the rules have changed.

C_FOLDERS := $(wildcard solver schema library server tests examples)
# tests/library/released/ is frozen.
C_FILES = $(shell find $(C_FOLDERS) \( -name '*.[ch]' -o -name '*.cpp' \) ! -path '*/released/*')
SHELL_FILES = $(shell grep -rlE '^.!/bin/(ba)?sh' $(wildcard .ci scripts make packaging docker tests))
LINT_FLAGS = $(LANGUAGE) -Ilibrary -Wall -Wextra $(CPPFLAGS)

.PHONY: lint lint-format lint-c lint-python lint-shell lint-web format
lint:
	$(call install_packages,build lint)
	@$(MAKE) --keep-going --output-sync lint-format lint-python lint-shell lint-web lint-c

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

format:
	@clang-format -i $(C_FILES)

lint-c: $(patsubst %.c,$(BUILD)/lint/%.ok,$(filter %.c,$(C_FILES)))

$(BUILD)/lint/%.ok: %.c .clang-tidy tests/.clang-tidy
	@mkdir -p $(@D)
	@echo "LINT $<"
	@$(CC) $(LINT_FLAGS) -Werror -fsyntax-only -MMD -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(LINT_FLAGS) -fno-caret-diagnostics
	@touch $@

lint-python:
	@$(PYTHON) -m flake8

lint-shell:
	@shellcheck $(SHELL_FILES)
