/* What the tests of exports share. */
#pragma once

#include "tests/support/runs.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

/* Exports to a scratch file, whose path it gives. */
#define EXPORT(status, name, ...)                                                                  \
    (EXPECT(status, "Wrote ", "export", __VA_ARGS__, "-o", scratch_path(name)), scratch_path(name))

/* Markup of every kind, and a slot of the page's own template. */
#define MARKUP                                                                                     \
    "</script></title><img src=x.png onerror=ran=1><script>ran=1</script><!-- ]]> &amp; {{data}} " \
    "a|b *c* [d](e) `f` '锁'"

static inline const char *marked_up_scenario(void) {
    return scratch_write("<b>&.s", "//! title T" MARKUP "\n//! about A" MARKUP "\n"
                                   "//! core 0: f()\n"
                                   "f: adr x0, \"<i>|v\"\n"
                                   " ldxr w1, [x0] // C" MARKUP "\n"
                                   " ret\n.data\n\"<i>|v\": .word 0\n.size \"<i>|v\", 4\n");
}

static const char marked_up_script[] = "step 0 2; say \"S" MARKUP "\\n# \x1b\xef\xbf\xbf\"";
