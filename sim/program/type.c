#include "sim/program/type.h"

#define INTEGERS(of_sign)                                                                          \
    [of_sign] = {{.kind = TYPE_INTEGER, .sign = (of_sign), .size = 1},                             \
                 {.kind = TYPE_INTEGER, .sign = (of_sign), .size = 2},                             \
                 {.kind = TYPE_INTEGER, .sign = (of_sign), .size = 4},                             \
                 {.kind = TYPE_INTEGER, .sign = (of_sign), .size = 8},                             \
                 {.kind = TYPE_INTEGER, .sign = (of_sign), .size = 16}}

const Type *type_integer(uint64_t size, Sign sign) {
    static const Type opaque = {.kind = TYPE_OPAQUE};
    static const Type integers[][5] = {INTEGERS(SIGN_UNSTATED), INTEGERS(SIGN_SIGNED),
                                       INTEGERS(SIGN_UNSIGNED)};
    for (size_t i = 0; i < COUNT_OF(integers[sign]); i++)
        if (integers[sign][i].size == size)
            return &integers[sign][i];
    return &opaque;
}
