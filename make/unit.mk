# Each tests/unit/test_NAME.c is a program; `make unit-NAME` runs one.

UNIT_NAMES := $(patsubst tests/unit/test_%.c,%,$(wildcard tests/unit/test_*.c))
UNIT_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))

$(BUILD)/tests/unit/support.a: $(UNIT_SUPPORT)
	@mkdir -p $(@D)
	@rm -f $@
	@$(AR) qcs $@ $^

$(UNIT_NAMES:%=$(BUILD)/tests/unit/test_%): %: %.o $(BUILD)/tests/unit/support.a $(BUILD)/libsaddle.a
	@$(LINK) $(filter %.o,$^) $(filter %.a,$^) -lcmocka $(SOLVER_LIBS) -o $@

.PHONY: unit $(UNIT_NAMES:%=unit-%)
unit: $(UNIT_NAMES:%=unit-%)
$(UNIT_NAMES:%=unit-%): unit-%: $(BUILD)/tests/unit/test_%
	@OMP_WAIT_POLICY=passive OPENBLAS_NUM_THREADS=1 $< >$<.log 2>&1; status=$$?; cat $<.log; exit $$status
