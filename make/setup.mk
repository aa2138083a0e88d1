# The targets that work on a fresh machine. Each installs its packages and then starts a second
# make, since the first may have read these files before there was a compiler.

install_packages = @scripts/install-packages $(1)

.PHONY: setup run
setup:
	$(call install_packages,build)

# Options go in ARGS, as in `make run ARGS="--port 9000"`.
run: setup
	@$(MAKE) $(BUILD)/saddle
	@exec $(BUILD)/saddle serve $(ARGS)

# Plain `make` installs nothing, but says what is missing before it compiles anything.
$(BUILD)/packages.ok: $(wildcard make/packages/build*.txt)
	@make/check-packages "$(CHART_JS)" "$(CMARK)" $(CC) $(CPPFLAGS) $(CFLAGS)
	@mkdir -p $(@D)
	@touch $@

ifneq ($(filter all,$(or $(MAKECMDGOALS),all)),)
$(SOLVER_OBJECTS) $(SCHEMA_OBJECTS) $(LIBRARY_OBJECTS) $(SERVER_OBJECTS) \
	$(BUILD)/embedded_files.list $(BUILD)/include/saddle.h: | $(BUILD)/packages.ok
all: $(BUILD)/packages.ok
endif
