# `make fuzz` runs each tests/fuzz/fuzz_NAME.c under libFuzzer, ASan and UBSan, one after another,
# and `make fuzz FUZZ=mesh FUZZ_SECONDS=60` runs one briefly. The corpus grows from run to run in
# build-fuzz/corpus/. A failing input is saved in build-fuzz/, and the fuzzer given it repeats it.

FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ ?= $(FUZZ_NAMES)
FUZZ_SECONDS ?= 600
# gcc defines __SANITIZE_ADDRESS__ by itself, and clang does not.
FUZZ_SANITIZERS := -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all \
	-D__SANITIZE_ADDRESS__

.PHONY: fuzz
fuzz:
	$(call install_packages,build fuzz)
	@$(MAKE) BUILD=build-fuzz CC=clang CFLAGS="-O1 -g" SANITIZERS="$(FUZZ_SANITIZERS)" \
		$(FUZZ:%=build-fuzz/fuzz_%)
	@$(PYTHON) tests/fuzz/prepare.py build-fuzz
	@cd build-fuzz && for name in $(FUZZ); do \
		./fuzz_$$name -max_total_time=$(FUZZ_SECONDS) -timeout=20 -max_len=12000 -verbosity=0 \
			-print_final_stats=1 -print_funcs=0 -dict=$$name.dict -artifact_prefix=$$name- corpus/$$name || exit; \
	done

.SECONDEXPANSION:
$(BUILD)/fuzz_spec: $$(SCHEMA_OBJECTS)
$(FUZZ_NAMES:%=$(BUILD)/fuzz_%): $(BUILD)/%: $(BUILD)/tests/fuzz/%.o $(BUILD)/libsaddle.a
	@$(LINK) -fsanitize=fuzzer $(filter %.o,$^) $(BUILD)/libsaddle.a -lcjson $(SOLVER_LIBS) -o $@
