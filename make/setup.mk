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
