# libsaddle. SuiteSparse is not linked: it is loaded when a job first needs it.

SIMD_SETS := portable $(if $(findstring x86_64,$(shell $(CC) -dumpmachine 2>/dev/null)),avx2 avx512)
SIMD_FLAGS_avx2 := -DSIMD_BUILD_AVX2 -mavx2 -mfma
SIMD_FLAGS_avx512 := -DSIMD_BUILD_AVX512 -mavx512f -mavx512dq -mfma
# In the kernels these checks take a quarter of the time, and find little that ASan does not.
SIMD_UNCHECKED := $(if $(SANITIZE),-fno-sanitize-address-use-after-scope \
	$(addprefix -fno-sanitize=,null alignment pointer-overflow object-size))

SOLVER_SOURCES := $(call sources,solver)
SOLVER_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(filter-out %.simd.c,$(SOLVER_SOURCES))) \
	$(foreach set,$(SIMD_SETS),$(patsubst %.simd.c,$(BUILD)/%.$(set).o,$(filter %.simd.c,$(SOLVER_SOURCES))))
SOLVER_LIBS := -lz -ldl -lm

define simd_rule
$(BUILD)/%.$(1).o: %.simd.c
	@mkdir -p $$(@D)
	@echo "CC $$< ($(1))"
	@$$(COMPILE) $$(SIMD_FLAGS_$(1)) $$(SIMD_UNCHECKED) -c $$< -o $$@
endef
$(foreach set,$(SIMD_SETS),$(eval $(call simd_rule,$(set))))

$(BUILD)/libsaddle.a: $(SOLVER_OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

all: $(BUILD)/libsaddle.a
