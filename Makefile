# `make run` starts the server and `make test` runs the tests; both install what is missing.
# `make SANITIZE=1 ...` does the same under ASan and UBSan, in a build folder of its own.

VERSION := 0.1.0
BUILD ?= $(if $(SANITIZE),build-sanitize,build)
MAKEFLAGS += --no-print-directory $(if $(filter 0,$(MAKELEVEL)),-j$(shell nproc))

CFLAGS ?= -O2 -g
SANITIZERS := $(if $(SANITIZE),-fsanitize=address$(shell echo ,)undefined -fno-sanitize-recover=all)
LANGUAGE := -std=c11 -D_GNU_SOURCE -DSADDLE_VERSION='"$(VERSION)"' -I. -fopenmp
COMPILE = $(CC) $(LANGUAGE) -Wall -Wextra $(WERROR) -ffp-contract=fast -fno-math-errno -fPIC \
	-fno-semantic-interposition $(SANITIZERS) $(CPPFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) -fopenmp -Wl,--as-needed $(SANITIZERS) $(CFLAGS) $(LDFLAGS)

sources = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))

.DEFAULT_GOAL := all
.PHONY: all clean
.SECONDARY:
.DELETE_ON_ERROR:

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -c $< -o $@

include make/solver.mk
include $(filter-out make/solver.mk,$(sort $(wildcard make/*.mk)))

clean:
	rm -rf build build-*

-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
