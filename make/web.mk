# The page: its files are built into the program. Only its linters and tests need npm.

CHART_JS ?= /usr/share/javascript/chart.js/chart.min.js
WEB_FILES := $(wildcard web/*.html web/*.svg web/*.js web/*/*.js web/*/*.css)
EMBEDDED += $(filter-out web/node_modules/%,$(WEB_FILES)) web/chart.min.js=$(CHART_JS)

web/node_modules/.package-lock.json: web/package-lock.json
	@cd web && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error

.PHONY: web-packages lint-web
web-packages: web/node_modules/.package-lock.json

lint-web:
	$(call install_packages,lint-web)
	@$(MAKE) --silent web-packages
	@cd web && npm run --silent lint
