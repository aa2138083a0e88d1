# `make bench` measures the kernels and the workloads. PEERS names a file of the peers' JSON lines;
# BENCH_ARGS goes to tests/bench/solver.py.

$(BUILD)/tests/bench/kernels: $(BUILD)/tests/bench/kernels.o $(BUILD)/libsaddle.a
	@$(LINK) $^ $(SOLVER_LIBS) -o $@

.PHONY: bench
bench:
	$(call install_packages,build test bench)
	@$(MAKE) $(BUILD)/saddle $(BUILD)/tests/bench/kernels
	@SADDLE=$(abspath $(BUILD)/saddle) $(PYTHON) tests/bench/solver.py $(if $(PEERS),--peers $(PEERS)) $(BENCH_ARGS)

# The daemon under load and under a thousand kills, and the page. BENCH_ARGS goes to the script.
bench-service: BENCH_SCRIPT := tests/bench/service.py
bench-kills: BENCH_SCRIPT := tests/kills.py
bench-page: BENCH_SCRIPT := tests/bench/page.py

.PHONY: bench-service bench-kills bench-page
bench-service bench-kills bench-page:
	$(call install_packages,build test)
	@$(MAKE) $(BUILD)/saddle
	@SADDLE=$(abspath $(BUILD)/saddle) $(PYTHON) $(BENCH_SCRIPT) $(BENCH_ARGS)
