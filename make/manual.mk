# The manual: docs/ as pages, which are built into the program and served at /manual/.

CMARK ?= cmark-gfm
MANUAL_PAGES := index.html $(patsubst docs/%.md,%.html,$(wildcard docs/*.md))
MANUAL_PICTURES := $(wildcard docs/*.svg docs/*.png docs/pictures/*)
# The files outside docs/ that a page links to.
MANUAL_SOURCES := $(sort $(shell grep -oh '].\.\./[A-Za-z0-9_./-]*' docs/*.md | cut -c 6-))

EMBEDDED += $(foreach page,$(MANUAL_PAGES),web/manual/$(page)=$(BUILD)/manual/$(page)) \
	$(foreach picture,$(MANUAL_PICTURES),$(picture:docs/%=web/manual/%)=$(picture)) \
	$(foreach source,$(MANUAL_SOURCES),web/manual/source/$(source)=$(source))

PAGE_INPUTS := README.md make/manual/page.awk make/manual/frame.html

define write_page
@mkdir -p $(@D)
@$(CMARK) --extension table --full-info-string $< >$@.body
@LC_ALL=C awk -v page=$(@F) -f make/manual/page.awk README.md $@.body make/manual/frame.html >$@
endef

$(BUILD)/manual/%.html: docs/%.md $(PAGE_INPUTS)
	$(write_page)

$(BUILD)/manual/index.html: $(BUILD)/manual/index.md $(PAGE_INPUTS)
	$(write_page)

# The first page is the README's last section, with its headings raised by one.
$(BUILD)/manual/index.md: README.md
	@mkdir -p $(@D)
	@sed -n '/^## Manual$$/,$$ { s/^#//; s|(docs/|(|g; p; }' $< >$@

ifneq ($(filter all,$(or $(MAKECMDGOALS),all)),)
$(MANUAL_PAGES:%=$(BUILD)/manual/%) $(BUILD)/manual/index.md: | $(BUILD)/packages.ok
endif

.PHONY: pictures
pictures:
	$(call install_packages,build test pictures)
	@$(MAKE) $(BUILD)/saddle
	@SADDLE=$(abspath $(BUILD)/saddle) $(PYTHON) tests/browser/pictures.py
