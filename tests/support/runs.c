#include "tests/support/runs.h"

#include "tests/support/testing.h"

void runs_expect(CommandResult result, int status, const char *part) {
    require(result.status == status && (strstr(result.out, part) || strstr(result.err, part)),
            "expected status %d and \"%s\", but got %d and:\n%s%s", status, part, result.status,
            result.out, result.err);
    command_result_free(&result);
}

json_t *runs_json(CommandResult result, int status) {
    json_error_t error;
    json_t *json = json_loads(result.out, JSON_REJECT_DUPLICATES, &error);
    require(json, "%s in:\n%s%s", error.text, result.out, result.err);
    runs_expect(result, status, "");
    return json;
}
