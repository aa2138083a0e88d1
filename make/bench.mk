# `make bench` measures the kernels and the workloads. PEERS names a file of the peers' JSON lines;
# BENCH_ARGS goes to tests/bench/solver.py.

$(BUILD)/tests/bench/kernels: $(BUILD)/tests/bench/kernels.o $(BUILD)/libsaddle.a
	@$(LINK) $^ $(SOLVER_LIBS) -o $@
