# What the daemon adds to the program.

PROGRAM_LIBS += -lmicrohttpd -luv -lsqlite3 -lsodium -pthread
EMBEDDED += schema/openapi.json $(wildcard server/store/migrations/*.sql)

$(BUILD)/tests/unit/test_migrate: $(BUILD)/server/store/migrate.o
$(BUILD)/tests/unit/test_migrate: private SOLVER_LIBS += -lsqlite3

test-program: | build/slurm
build/slurm:
	@tests/api/unpack-slurm $@
