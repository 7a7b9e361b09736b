/* Running exmon and judging the result in one line. */
#pragma once

#include <jansson.h>

#include "tests/support/command.h"

/* Both release the result. The part may be in either stream. */
void runs_expect(CommandResult result, int status, const char *part);
json_t *runs_json(CommandResult result, int status);

#define EXPECT(status, part, ...) runs_expect(RUN_EXMON(__VA_ARGS__), status, part)
#define RUN_JSON(status, ...) runs_json(RUN_EXMON(__VA_ARGS__, "--json"), status)
