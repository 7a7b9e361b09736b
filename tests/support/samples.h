/* Small programs for the tests of the view. Each function returns the path of a scratch file. */
#pragma once

const char *sample_add(unsigned cores); /* an exclusive add to `counter` on each core */
const char *sample_race(void);          /* the same with plain accesses */
const char *sample_threads(void);       /* a handler, a switch hook, a queue, and a core in WFE */
const char *sample_endless(void);       /* counts for ever, so no run or search ends */
const char *sample_c(void);

/* Core 0 writes `data` and then `flag`; core 1 reads `flag` and then `data`. Each has the given
 * instruction between its two accesses. */
const char *sample_message(const char *writer, const char *reader);
