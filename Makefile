# `make` builds build/exmon; `make run` and `make test` are the two commands of the README.
VERSION := 0.1.0
BUILD ?= build
CFLAGS ?= -O2 -g
LIBRARIES := unicorn capstone ncursesw libelf libdw jansson libxxhash

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla
INCLUDES := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES)))
COMPILE := -std=c11 -D_GNU_SOURCE -DEXMON_VERSION='"$(VERSION)"' -I. $(INCLUDES) $(WARNINGS)
LDLIBS := $(shell pkg-config --libs $(LIBRARIES)) -lm

sources = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
LIBRARY_OBJECTS := $(call objects,$(filter-out ui/main.c,$(call sources,monitors sim ui)))
SUPPORT_OBJECTS := $(call objects,$(call sources,tests/support))
TESTS := $(patsubst %.c,$(BUILD)/%,$(shell find tests -name 'test_*.c' | sort))

.PHONY: all test clean
.SECONDARY:
all: $(BUILD)/exmon

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(COMPILE) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/libexmon.a: $(LIBRARY_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/libsupport.a: $(SUPPORT_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/exmon: $(BUILD)/ui/main.o $(BUILD)/libexmon.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

$(TESTS): %: %.o $(BUILD)/libsupport.a $(BUILD)/libexmon.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS) $(shell pkg-config --libs cmocka)

test: all $(TESTS)
	@set -e; for test in $(TESTS); do EXMON=$(BUILD)/exmon $$test; done

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
