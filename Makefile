# make                  builds ./fpgen, and installs nothing
# make run              the same, then generates configs/default.json into out/
# make test             unit and end-to-end tests
# make test-long        the slowest of those
# make test-targets     generated code on simulated microcontrollers
# make bench            cost on each of those, and the verifier's speed
# make grid             refusals, slow runs and cliffs in cost, over ordinary functions and formats
# make fuzz             the readers of configs, formulas, tables and source files, for FUZZ_SECONDS each
# make web, npm, windows  fpgen for other hosts, in build/; make release puts all in one folder
# make test-hosts       those three, against ./fpgen
# make install          under $(DESTDIR)$(PREFIX); also uninstall, dist and deb
#
# All but the first and install first install any missing Debian packages.
# V=1 prints each compiler command in full.

CFLAGS ?= -O2
PREFIX ?= /usr/local
PYTHON ?= python3
FUZZ_SECONDS ?= 600
# 0 draws a new seed for each run.
FUZZ_SEED ?= 0
BUILD ?= build
PROGRAM ?= fpgen
NOTICES ?= LICENSE
THREADS ?= -pthread

VERSION := $(shell sed -n 's/.*FPGEN_VERSION "\(.*\)".*/\1/p' gen/base/version.h)
BREW := $(shell brew --prefix 2>/dev/null)
JOBS := $(if $(findstring j,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1))
NEED = @sh packaging/install-deps.sh
AGAIN = --no-print-directory $(JOBS)
# Starts a command, of which only a word and the target are shown. `make -s` shows neither.
SILENT := $(findstring s,$(filter-out --%,$(firstword -$(MAKEFLAGS))))
brief = $(if $(filter 1,$(V)),,@$(if $(SILENT),,echo '  $1 $@';))

# Fused multiply-add would let the output differ from host to host. The other three let the hot loops
# vectorise, and change no value.
LANGUAGE = -std=c11 -D_XOPEN_SOURCE=700 -D_DARWIN_C_SOURCE -Igen $(BREW:%=-I%/include) $(THREADS) \
	-ffp-contract=off -fopenmp-simd -fno-trapping-math -fno-math-errno
WARNINGS ?= -Wall -Wextra -Wconversion -Wshadow -pedantic -Wno-pass-failed
LIBRARIES = $(BREW:%=-L%/lib) -lmpfi -lmpfr -lgmp -lcjson -lm $(THREADS)

EMBEDDED := $(sort $(wildcard templates/*.in configs/*))
SOURCES := $(filter-out gen/page/%,$(sort $(wildcard gen/*/*.c gen/*/*/*.c)))
STAGES := $(patsubst %.c,$(BUILD)/%.o,$(filter-out gen/cli/main.c,$(SOURCES))) $(BUILD)/embedded_files.o
UNITS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/unit/test_*.c)))
# Each takes over ten seconds.
SLOW_UNITS := $(BUILD)/tests/unit/test_pairs $(BUILD)/tests/unit/test_stages
QUICK_UNITS := $(filter-out $(SLOW_UNITS),$(UNITS))
HELPERS := $(addprefix $(BUILD)/tests/e2e/,formula_values table_points intervals)
STAND_IN := $(BUILD)/tests/e2e/intervals_stand_in
FUZZERS := $(patsubst %.c,$(BUILD)/%,$(sort $(wildcard tests/fuzz/*.c)))

.PHONY: all run test check test-long test-targets bench grid fuzz fuzzers install uninstall dist deb clean flags
.DELETE_ON_ERROR:

all: $(PROGRAM)

$(PROGRAM): $(BUILD)/gen/cli/main.o $(STAGES)
	$(call brief,LD) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(call brief,CC) $(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/embedded_files.c: $(NOTICES) $(EMBEDDED) configs templates/embed.sh
	@mkdir -p $(@D)
	$(call brief,SH) sh templates/embed.sh $(NOTICES) $(EMBEDDED) >$@

$(BUILD)/embedded_files.o: $(BUILD)/embedded_files.c
	$(call brief,CC) $(CC) $(LANGUAGE) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(UNITS): %: %.o $(BUILD)/tests/unit/support.o $(STAGES)
	$(call brief,LD) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) -lcmocka

$(HELPERS): %: %.o $(STAGES)
	$(call brief,LD) $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

$(STAND_IN): tests/e2e/intervals.c $(wildcard packaging/mpfi/*)
	@mkdir -p $(@D)
	$(call brief,CC) $(CC) -Ipackaging/mpfi $(LANGUAGE) $(WARNINGS) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.c,$^) $(filter-out -lmpfi,$(LIBRARIES))

$(FUZZERS): %: %.o $(STAGES)
	$(call brief,LD) $(CC) $(CFLAGS) -fsanitize=fuzzer -o $@ $^ $(LIBRARIES)

run:
	$(NEED) build
	@$(MAKE) $(AGAIN) all
	./$(PROGRAM) configs/default.json

test:
	$(NEED) build test
	@$(MAKE) $(AGAIN) check

# The tests alone, for those who install their own packages. The unit tests leave cores idle, so the
# others run beside them.
check: $(PROGRAM) $(QUICK_UNITS) $(HELPERS) $(STAND_IN)
	@(set -e; for unit in $(QUICK_UNITS); do $$unit; done) >$(BUILD)/units.log 2>&1 & \
	FPGEN=$(PROGRAM) FPGEN_BUILD=$(BUILD) $(PYTHON) tests/e2e/run.py; e2e=$$?; \
	wait $$!; units=$$?; cat $(BUILD)/units.log; \
	[ $$e2e = 0 ] || echo 'An end-to-end test failed. Look for FAIL above.'; exit $$((e2e | units))

test-long:
	$(NEED) build test rust
	@$(MAKE) $(AGAIN) all $(HELPERS) $(SLOW_UNITS:%=%.passed)
	FPGEN=$(PROGRAM) FPGEN_BUILD=$(BUILD) $(PYTHON) tests/e2e/run.py --long

%.passed: %
	$<

test-targets:
	$(NEED) build test targets
	@$(MAKE) $(AGAIN) all
	FPGEN=$(PROGRAM) $(PYTHON) tests/targets/check.py

bench:
	$(NEED) build test targets rust
	@$(MAKE) $(AGAIN) all
	FPGEN=$(PROGRAM) $(PYTHON) tests/targets/bench.py $(BENCH_FLAGS)
	FPGEN=$(PROGRAM) $(PYTHON) tests/targets/soft_float.py $(BENCH_FLAGS)
	FPGEN=$(PROGRAM) $(PYTHON) tests/targets/callers.py $(BENCH_FLAGS)
	FPGEN=$(PROGRAM) $(PYTHON) tests/targets/libraries.py $(BENCH_FLAGS)
	FPGEN=$(PROGRAM) $(PYTHON) tests/bench/rivals.py $(BENCH_FLAGS)
	FPGEN=$(PROGRAM) $(PYTHON) tests/bench/verifier.py $(BENCH_FLAGS)
	FPGEN=$(PROGRAM) $(PYTHON) tests/bench/curves.py $(BENCH_FLAGS)
	FPGEN=$(PROGRAM) $(PYTHON) tests/bench/several.py $(BENCH_FLAGS)
	FPGEN=$(PROGRAM) $(PYTHON) tests/bench/blocks.py

grid:
	$(NEED) build test
	@$(MAKE) $(AGAIN) all
	FPGEN=$(PROGRAM) $(PYTHON) tests/grid/grid.py $(GRID_FLAGS)
	FPGEN=$(PROGRAM) $(PYTHON) tests/grid/several.py $(SEVERAL_FLAGS)

fuzz:
	$(NEED) build fuzz
	@$(MAKE) $(AGAIN) fuzzers BUILD=build/fuzz CC=clang \
		CFLAGS='-O1 -g1 -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all'

fuzzers: $(FUZZERS:%=%.run)

%.run: %
	@mkdir -p $<.corpus
	$< -seed=$(FUZZ_SEED) -max_total_time=$(FUZZ_SECONDS) -max_len=4096 -timeout=20 -verbosity=0 -print_final_stats=1 \
		-dict=tests/fuzz/words.dict -artifact_prefix=$<. $<.corpus configs

ROOT = $(DESTDIR)$(PREFIX)
# Each is a source and its place under the prefix.
SHARED = docs/fpgen.1:share/man/man1/fpgen.1 \
	packaging/fpgen.bash:share/bash-completion/completions/fpgen \
	packaging/fpgen.mk:share/fpgen/fpgen.mk \
	packaging/fpgen.schema.json:share/fpgen/fpgen.schema.json \
	packaging/fpgenConfig.cmake:share/cmake/fpgen/fpgenConfig.cmake \
	LICENSE:share/doc/fpgen/copyright

CMAKE_VERSION_FILE = share/cmake/fpgen/fpgenConfigVersion.cmake

install: $(PROGRAM)
	install -d "$(ROOT)/bin"
	install -m 755 $(PROGRAM) "$(ROOT)/bin/fpgen"
	set -e; for pair in $(SHARED); do \
		install -d "$$(dirname "$(ROOT)/$${pair#*:}")"; \
		install -m 644 "$${pair%:*}" "$(ROOT)/$${pair#*:}"; \
	done
	sed 's/@VERSION@/$(VERSION)/' packaging/fpgenConfigVersion.cmake.in >"$(ROOT)/$(CMAKE_VERSION_FILE)"
	chmod 644 "$(ROOT)/$(CMAKE_VERSION_FILE)"

uninstall:
	rm -f "$(ROOT)/bin/fpgen" "$(ROOT)/$(CMAKE_VERSION_FILE)"
	for pair in $(SHARED); do rm -f "$(ROOT)/$${pair#*:}"; done
	for own in fpgen cmake/fpgen doc/fpgen; do rmdir "$(ROOT)/share/$$own" 2>/dev/null || true; done

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=fpgen-$(VERSION)/ -o $(BUILD)/fpgen-$(VERSION).tar.gz HEAD

deb:
	$(NEED) build deb
	rm -rf $(BUILD)/deb
	@$(MAKE) $(AGAIN) install DESTDIR=$(BUILD)/deb/debian/fpgen PREFIX=/usr
	sh packaging/make-deb.sh $(BUILD)/deb $(VERSION)

include packaging/hosts/hosts.mk

clean:
	rm -rf $(BUILD) $(PROGRAM)

flags:
	@echo $(LANGUAGE)

-include $(wildcard $(BUILD)/gen/*/*.d $(BUILD)/gen/*/*/*.d $(BUILD)/tests/*/*.d)
