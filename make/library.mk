# libsaddle.so and its header: the solver, the reading of specs, and the interface in library/.

# Old binaries load this name. It changes only if something that was released stops working.
SONAME := libsaddle.so.0
# Only the program has files built into it.
LIBRARY_SOURCES := $(filter-out schema/embedded.c schema/examples.c,$(call sources,library schema))
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:%.c=$(BUILD)/%.o)

$(BUILD)/$(SONAME): $(LIBRARY_OBJECTS) $(SOLVER_OBJECTS) packaging/libsaddle.map
	@echo "LINK $@"
	@$(LINK) -shared -Wl,-soname,$(SONAME),--version-script=packaging/libsaddle.map,--no-undefined \
		$(filter %.o,$^) -lcjson $(SOLVER_LIBS) -o $@
	@ln -sf $(SONAME) $(BUILD)/libsaddle.so

# Users get one header, with the solver's in place of the line that includes it.
$(BUILD)/include/saddle.h: library/saddle.h solver/saddle.h
	@mkdir -p $(@D)
	@sed -e '\|^#include "solver/saddle.h"|{r solver/saddle.h' -e 'd;}' $< >$@

.PHONY: library
library: $(BUILD)/$(SONAME) $(BUILD)/include/saddle.h
all: library
test-program: | library

$(BUILD)/tests/unit/test_library: $(LIBRARY_OBJECTS)
$(BUILD)/tests/unit/test_library: private SOLVER_LIBS += -lcjson
