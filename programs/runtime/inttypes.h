/* The integer types, and the formats with which a file's main prints them. */
#pragma once

#include <stdint.h>

#ifdef __aarch64__
#define __EXMON_64 "l"
#else
#define __EXMON_64 "ll"
#endif

#define PRId8 "d"
#define PRIu8 "u"
#define PRIx8 "x"
#define PRId16 "d"
#define PRIu16 "u"
#define PRIx16 "x"
#define PRId32 "d"
#define PRIu32 "u"
#define PRIx32 "x"
#define PRId64 __EXMON_64 "d"
#define PRIu64 __EXMON_64 "u"
#define PRIx64 __EXMON_64 "x"
#define PRIdPTR "zd"
#define PRIuPTR "zu"
#define PRIxPTR "zx"
