# fpgen for other hosts. The Makefile includes this, and runs itself again with each host's compiler.

HOSTS = build/hosts
HERE = packaging/hosts
WASM_CC = clang --target=wasm32-wasi
MINGW = x86_64-w64-mingw32
# GMP raises a signal where it cannot go on.
TOOLS_wasm = CC='$(WASM_CC)' AR=llvm-ar RANLIB=llvm-ranlib NM=llvm-nm LIBS=-lwasi-emulated-signal \
	CFLAGS='-O2 -D_WASI_EMULATED_SIGNAL -include $(CURDIR)/$(HERE)/wide_product.h'
TOOLS_windows = CC=$(MINGW)-gcc-posix AR=$(MINGW)-ar RANLIB=$(MINGW)-ranlib CFLAGS=-O2
for_host = @$(MAKE) $(AGAIN) BUILD=$(HOSTS)/$1/fpgen NOTICES=$(HOSTS)/$1.txt BREW= \
	CPPFLAGS='-Ipackaging/mpfi -isystem $(HOSTS)/$1/include -DCJSON_HIDE_SYMBOLS'
# No -msimd128: with it, clang 14 moves a load past a call that overwrites its memory.
FOR_WASM = $(call for_host,wasm) CC='$(WASM_CC)' CFLAGS=-O2 THREADS=

.PHONY: web npm windows release test-hosts lint-hosts

$(HOSTS)/sources/packages: $(HERE)/fetch-sources.sh
	$(call brief,GET) sh $< $(@D) || { rm -rf $(@D); false; }

$(HOSTS)/%/lib/libcjson.a: $(HOSTS)/sources/packages $(HERE)/build-libraries.sh
	$(call brief,MAKE) $(TOOLS_$*) sh $(HERE)/build-libraries.sh $* $(HOSTS)/sources $(HOSTS)/$*
.PRECIOUS: $(HOSTS)/%/lib/libcjson.a

$(HOSTS)/%.txt: $(HOSTS)/sources/packages $(HERE)/notices.sh LICENSE
	$(call brief,SH) sh $(HERE)/notices.sh $* $(HOSTS)/sources $(VERSION) >$@

web/node_modules/.package-lock.json: web/package-lock.json
	cd web && npm ci --silent --no-audit --no-fund --ignore-scripts

web:
	$(NEED) wasm
	@$(MAKE) --no-print-directory $(HOSTS)/wasm/lib/libcjson.a $(HOSTS)/wasm.txt web/node_modules/.package-lock.json
	$(FOR_WASM) $(HOSTS)/wasm/fpgen/page.wasm
	node web/build.js $(HOSTS)/wasm/fpgen/page.wasm $(HOSTS)/wasm.txt build/fpgen.html

npm:
	$(NEED) wasm
	@$(MAKE) --no-print-directory $(HOSTS)/wasm/lib/libcjson.a $(HOSTS)/wasm.txt
	$(FOR_WASM) $(HOSTS)/wasm/fpgen/fpgen.wasm
	rm -rf $(HOSTS)/npm
	cp -r packaging/npm $(HOSTS)/npm
	cp $(HOSTS)/wasm/fpgen/fpgen.wasm packaging/fpgen.schema.json README.md LICENSE $(HOSTS)/npm
	cp $(HOSTS)/wasm.txt $(HOSTS)/npm/NOTICES.txt
	cd $(HOSTS)/npm && npm pkg set version=$(VERSION) && npm pack --silent --pack-destination $(CURDIR)/build

windows:
	$(NEED) windows
	@$(MAKE) --no-print-directory $(HOSTS)/windows/lib/libcjson.a $(HOSTS)/windows.txt
	$(call for_host,windows) CC=$(MINGW)-gcc-posix CFLAGS=-O2 build/fpgen.exe

release: web npm windows dist
	sh $(HERE)/release.sh build $(VERSION)

test-hosts:
	$(NEED) build test wasm windows hosts
	@$(MAKE) $(AGAIN) all
	@$(MAKE) --no-print-directory release
	FPGEN=$(PROGRAM) $(PYTHON) tests/hosts/check.py

lint-hosts: web/node_modules/.package-lock.json
	cd web && npm run --silent lint

# The rest is for the runs with a host's compiler. Kernels are built on the stack, which is why it is so large.
STACK_BYTES = 8388608
HOST_OBJECTS = $(STAGES) $(BUILD)/packaging/mpfi/mpfi.o
HOST_LIBRARIES = -L$(BUILD)/../lib -lmpfr -lgmp -lcjson -lm
WASM_LINK = -Wl,--stack-first,-z,stack-size=$(STACK_BYTES),--strip-all $(HOST_LIBRARIES) -lwasi-emulated-signal

$(BUILD)/fpgen.wasm: $(BUILD)/gen/cli/main.o $(HOST_OBJECTS)
	$(call brief,LD) $(CC) -o $@ $^ $(WASM_LINK)

$(BUILD)/page.wasm: $(BUILD)/gen/page/page.o $(filter-out $(BUILD)/gen/cli/%,$(HOST_OBJECTS))
	$(call brief,LD) $(CC) -mexec-model=reactor -o $@ $^ $(WASM_LINK)

$(BUILD)/manifest.o: $(HERE)/fpgen.manifest
	$(call brief,RC) echo '1 24 "$<"' | $(MINGW)-windres --preprocessor=cat -o $@

build/fpgen.exe: $(BUILD)/gen/cli/main.o $(BUILD)/manifest.o $(HOST_OBJECTS)
	$(call brief,LD) $(CC) -static -s -Wl,--stack,$(STACK_BYTES),--no-insert-timestamp -o $@ $^ $(HOST_LIBRARIES) -pthread
