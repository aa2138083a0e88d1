# `make install` follows PREFIX and DESTDIR, and `make deb` leaves a package in the build folder.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
MANUAL := $(wildcard docs/*.md examples/*.*) docker/saddle.service

$(BUILD)/saddle.1: packaging/man-page $(BUILD)/saddle
	@packaging/man-page $(BUILD)/saddle >$@

# Like a system's own installer, this tells the loader of the change, unless it only stages files.
refresh_loader = @if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then /sbin/ldconfig; fi

.PHONY: install uninstall deb
install: setup
	@$(MAKE) $(BUILD)/saddle.1 library
	install -D -t "$(DESTDIR)$(PREFIX)/bin" $(BUILD)/saddle
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/man/man1" $(BUILD)/saddle.1
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/doc/saddle" $(MANUAL)
	for picture in $(MANUAL_PICTURES:docs/%=%); do \
		install -D -m 644 docs/$$picture "$(DESTDIR)$(PREFIX)/share/doc/saddle/$$picture" || exit; \
	done
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/include" $(BUILD)/include/saddle.h
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(BUILD)/$(SONAME)
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libsaddle.so"
	sed 's|@VERSION@|$(VERSION)|; s|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|' \
		packaging/saddle.pc.in >$(BUILD)/saddle.pc
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)/pkgconfig" $(BUILD)/saddle.pc
	$(refresh_loader)

uninstall:
	rm -rf $(foreach path,bin/saddle share/man/man1/saddle.1 share/doc/saddle include/saddle.h,\
		"$(DESTDIR)$(PREFIX)/$(path)")
	rm -f $(foreach path,$(SONAME) libsaddle.so pkgconfig/saddle.pc,"$(DESTDIR)$(LIBDIR)/$(path)")
	$(refresh_loader)

deb:
	$(call install_packages,build deb)
	@MAKE="$(MAKE)" CC="$(CC)" packaging/build-deb $(VERSION) $(BUILD)
