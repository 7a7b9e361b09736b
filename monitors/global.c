/* The global monitor's state machine for one core (Figure B2-5): it also sees the other cores. */
#include "monitors/monitors.h"

#define OPEN MONITOR_OPEN
#define EXCLUSIVE MONITOR_EXCLUSIVE

/* clang-format off */
static const MonitorArc arcs[] = {
 /*  from       operation                              to         effect       IMPLEMENTATION DEFINED */
    {OPEN,      MONITOR_LOAD_EXCLUSIVE,                EXCLUSIVE, ARC_MARKS,   0},
    {OPEN,      MONITOR_STORE_EXCLUSIVE_UNMARKED,      OPEN,      ARC_PLAIN,   0},
    {OPEN,      MONITOR_STORE_UNMARKED,                OPEN,      ARC_PLAIN,   0},
    {OPEN,      MONITOR_CLREX,                         OPEN,      ARC_PLAIN,   0},
    {OPEN,      MONITOR_OTHER_LOAD_EXCLUSIVE_UNMARKED, OPEN,      ARC_PLAIN,   0},
    {OPEN,      MONITOR_OTHER_STORE_UNMARKED,          OPEN,      ARC_PLAIN,   0},

    {EXCLUSIVE, MONITOR_LOAD_EXCLUSIVE,                EXCLUSIVE, ARC_MARKS,   0},
    {EXCLUSIVE, MONITOR_STORE_EXCLUSIVE_MARKED,        OPEN,      ARC_PASSES,  0},
    {EXCLUSIVE, MONITOR_STORE_EXCLUSIVE_UNMARKED,      OPEN,      ARC_PLAIN,   MISMATCH_FAIL},
    {EXCLUSIVE, MONITOR_STORE_EXCLUSIVE_UNMARKED,      OPEN,      ARC_PASSES,  MISMATCH_PASS},
    {EXCLUSIVE, MONITOR_STORE_MARKED,                  EXCLUSIVE, ARC_PLAIN,   OWN_STORE_KEEP},
    {EXCLUSIVE, MONITOR_STORE_MARKED,                  OPEN,      ARC_SIGNALS, OWN_STORE_GRANULE | OWN_STORE_ANY},
    {EXCLUSIVE, MONITOR_STORE_UNMARKED,                EXCLUSIVE, ARC_PLAIN,   0},
    {EXCLUSIVE, MONITOR_CLREX,                         OPEN,      ARC_PLAIN,   0},
    {EXCLUSIVE, MONITOR_EVICT,                         OPEN,      ARC_SIGNALS, 0},

    {EXCLUSIVE, MONITOR_OTHER_STORE_MARKED,            OPEN,      ARC_SIGNALS, 0},
    {EXCLUSIVE, MONITOR_OTHER_STORE_UNMARKED,          EXCLUSIVE, ARC_PLAIN,   0},
    {EXCLUSIVE, MONITOR_OTHER_LOAD_EXCLUSIVE_MARKED,   EXCLUSIVE, ARC_PLAIN,   GLOBAL_PER_CORE},
    {EXCLUSIVE, MONITOR_OTHER_LOAD_EXCLUSIVE_MARKED,   OPEN,      ARC_SIGNALS, GLOBAL_SINGLE_OWNER},
    {EXCLUSIVE, MONITOR_OTHER_LOAD_EXCLUSIVE_UNMARKED, EXCLUSIVE, ARC_PLAIN,   0},
};
/* clang-format on */

const MonitorTable monitor_global_table = {"global", arcs, sizeof arcs / sizeof arcs[0]};
