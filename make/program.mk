# The saddle program. Other makefiles add to PROGRAM_LIBS and EMBEDDED (see schema/embedded.h).
# libcurl is not linked: it is loaded for `saddle solve --server`.

SCHEMA_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(call sources,schema)) $(BUILD)/embedded_files.o
SERVER_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(call sources,server))
PROGRAM_LIBS += -lcjson
# See limit_spinning() in server/main.c.
PROGRAM_LIBS += -l:libgomp.a
EMBEDDED += $(wildcard schema/examples/*.json)

# The list changes only when its text does, so that adding or removing a file rebuilds the table.
.PHONY: embedded-list
$(BUILD)/embedded_files.list: embedded-list
	@mkdir -p $(@D)
	@echo '$(sort $(EMBEDDED))' | cmp -s - $@ || echo '$(sort $(EMBEDDED))' >$@

embedded_paths = $(foreach entry,$(EMBEDDED),$(lastword $(subst =, ,$(entry))))

.SECONDEXPANSION:
$(BUILD)/embedded_files.o: $(BUILD)/embedded_files.list make/embed.sh $$(embedded_paths)
	@echo "EMBED $(words $(EMBEDDED)) files"
	@sh make/embed.sh $(sort $(EMBEDDED)) >$(@:.o=.c)
	@$(COMPILE) -c $(@:.o=.c) -o $@

$(BUILD)/saddle: $(SERVER_OBJECTS) $(SCHEMA_OBJECTS) $(BUILD)/libsaddle.a
	@echo "LINK $@"
	@$(LINK) $^ $(PROGRAM_LIBS) $(SOLVER_LIBS) -o $@

all: $(BUILD)/saddle
