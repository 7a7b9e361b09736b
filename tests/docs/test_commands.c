/* Runs each command that the manual shows in a console block, and compares what it prints. */
#include <glob.h>
#include <libgen.h>
#include <stdbool.h>
#include <unistd.h>

#include "sim/base/alloc.h"
#include "sim/base/strings.h"
#include "sim/base/text.h"
#include "tests/support/command.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"

typedef struct {
    const char *path;
    char *directory;
    unsigned commands;
} Page;

/* A line of three dots stands for any lines. */
static bool matches(const char *wanted, const char *output) {
    if (starts_with(wanted, "...\n"))
        return matches(next_line(wanted), output) ||
               (*output && matches(wanted, next_line(output)));
    if (!*wanted || !*output)
        return !*wanted && !*output;
    return strncmp(wanted, output, (size_t)(next_line(wanted) - wanted)) == 0 &&
           matches(next_line(wanted), next_line(output));
}

static void run_command(Page *page, const char *command, const char *wanted) {
    char *program = alloc_string(exmon_path());
    Text path = {0}, script = {0};
    text_format(&path, "PATH=%s:%s", dirname(program), getenv("PATH"));
    text_format(&script, "exec 2>&1; %s", command);
    const char *const environment[] = {text_string(&path), "XDG_STATE_HOME=/nonexistent", NULL};
    CommandResult result =
        command_run((const char *const[]){"sh", "-c", text_string(&script), NULL},
                    (CommandSetting){page->directory, NULL, environment});
    require(matches(wanted, result.out), "%s: $ %sprints\n%sbut the page has\n%s", page->path,
            command, result.out, wanted);
    page->commands++;
    command_result_free(&result);
    text_free(&path);
    text_free(&script);
    free(program);
}

static const char *run_console(Page *page, const char *line) {
    while (starts_with(line, "$ ")) {
        const char *output = next_line(line);
        while (output[-2] == '\\')
            output = next_line(output);
        const char *end = output;
        while (*end && !starts_with(end, "$ ") && !starts_with(end, "```"))
            end = next_line(end);
        char *command = alloc_substring(line + 2, (size_t)(output - line - 2));
        char *wanted = alloc_substring(output, (size_t)(end - output));
        run_command(page, command, wanted);
        free(command);
        free(wanted);
        line = end;
    }
    require(starts_with(line, "```"), "%s: a console block holds more than commands", page->path);
    return line;
}

static const char *save_file(const Page *page, const char *title) {
    const char *body = next_line(title), *end = body;
    while (*end && !starts_with(end, "```"))
        end = next_line(end);
    Text name = {0};
    text_format(&name, "%s/%.*s", page->path, (int)(body - title - 1), title);
    scratch_write_bytes(text_string(&name), body, (size_t)(end - body));
    text_free(&name);
    return end;
}

static unsigned run_page(const char *path) {
    Text anchor = {0};
    text_format(&anchor, "%s/.", path);
    Page page = {path, alloc_string(scratch_path(text_string(&anchor))), 0};
    char *text = read_whole_file(path, NULL);
    for (const char *line = text; *line; line = next_line(line)) {
        const char *title = starts_with(line, "```") ? strstr(line, " title=") : NULL;
        if (starts_with(line, "```console\n"))
            line = run_console(&page, next_line(line));
        else if (title && title < next_line(line))
            line = save_file(&page, title + strlen(" title="));
    }
    free(text);
    free(page.directory);
    text_free(&anchor);
    return page.commands;
}

static void find_pages(glob_t *pages) {
    assert_int_equal(glob("{README.md,docs/*.md}", GLOB_BRACE, NULL, pages), 0);
}

static void commands_print_what_the_manual_shows(void **state) {
    (void)state;
    glob_t pages;
    find_pages(&pages);
    unsigned commands = 0;
    for (size_t index = 0; index < pages.gl_pathc; index++)
        commands += run_page(pages.gl_pathv[index]);
    globfree(&pages);
    assert_true(commands >= 10);
}

static void links_lead_to_files(void **state) {
    (void)state;
    glob_t pages;
    find_pages(&pages);
    Text target = {0};
    for (size_t index = 0; index < pages.gl_pathc; index++) {
        const char *page = pages.gl_pathv[index];
        char *text = read_whole_file(page, NULL);
        for (const char *link = text; (link = strstr(link, "](")); link++) {
            text_clear(&target);
            text_format(&target, "%s%.*s", strchr(page, '/') ? "docs/" : "./",
                        (int)strcspn(link + 2, "#)"), link + 2);
            require(strstr(text_string(&target), "://") || access(text_string(&target), F_OK) == 0,
                    "%s links to %s", page, text_string(&target));
        }
        free(text);
    }
    text_free(&target);
    globfree(&pages);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(commands_print_what_the_manual_shows),
        cmocka_unit_test(links_lead_to_files),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
