# The page: its files are built into the program. npm is needed only for `make lint-web`.

CHART_JS ?= /usr/share/javascript/chart.js/chart.min.js
WEB_FILES := $(wildcard web/*.html web/*.svg web/*.js web/*/*.js web/*/*.css)
EMBEDDED += $(filter-out web/node_modules/%,$(WEB_FILES)) web/chart.min.js=$(CHART_JS)

web/node_modules/.package-lock.json: web/package-lock.json
	@cd web && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error

.PHONY: lint-web
lint-web:
	$(call install_packages,lint-web)
	@$(MAKE) --silent web/node_modules/.package-lock.json
	@cd web && npm run --silent lint
