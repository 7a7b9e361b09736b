/* Plain running beside bare Unicorn, the first screen, going back, and how all of it grows. */
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unicorn/unicorn.h>
#include <unistd.h>

#include "sim/load/load.h"
#include "sim/script/session.h"
#include "tests/bench/bench.h"

/* Two cores that never stop, and never repeat a value. */
static const char counting[] =
    "//! core 0-1: count(&counter)\n"
    "count:\n"
    "    ldxr x1, [x0]\n    add x1, x1, #1\n    stxr w2, x1, [x0]\n    cbnz w2, count\n"
    "    ldr x3, [x0, #64]\n    add x3, x3, x1\n    str x3, [x0, #64]\n    b count\n"
    ".data\ncounter: .quad 0\n.skip 64\n";

static Program *load_counting(void) {
    Error error;
    Program *program =
        load_program(&(LoadRequest){.scenario = "counting.s", .text = counting}, &error);
    if (!program) {
        fprintf(stderr, "%s\n", error.message);
        exit(2);
    }
    return program;
}

static double time_bare_unicorn(const Program *program, unsigned steps) {
    enum { PAGE = 4096 };
    uc_engine *engine = NULL;
    uc_open(UC_ARCH_ARM64, UC_MODE_ARM, &engine);
    for (const Segment *segment = program->segments.items;
         segment < program->segments.items + program->segments.count; segment++) {
        uc_mem_map(engine, segment->address / PAGE * PAGE, PAGE,
                   segment->executable ? UC_PROT_ALL : UC_PROT_READ | UC_PROT_WRITE);
        uc_mem_write(engine, segment->address, segment->bytes, segment->size);
    }
    const Registers *start = &program->threads.items[0].call.start;
    uc_reg_write(engine, UC_ARM64_REG_X0, &start->scalars[0]);
    uint64_t pc = start->position.address;
    const double began = bench_now();
    for (unsigned step = 0; step < steps; step++)
        if (uc_emu_start(engine, pc, 0, 0, 1) != UC_ERR_OK ||
            uc_reg_read(engine, UC_ARM64_REG_PC, &pc) != UC_ERR_OK)
            exit(2);
    const double seconds = bench_now() - began;
    uc_close(engine);
    return seconds;
}

static const Measurement *run_counting(const char *steps, unsigned runs) {
    const char *path = bench_scratch("counting.s");
    bench_write(path, counting);
    return MEASURE(runs, 3, bench_exmon(), "run", path, "--quiet", "--max-steps", steps);
}

static double time_first_screen(void) {
    int terminal = -1;
    fflush(stdout);
    const double began = bench_now();
    const pid_t child =
        forkpty(&terminal, NULL, NULL, &(struct winsize){.ws_row = 24, .ws_col = 80});
    if (child == 0) {
        setenv("TERM", "xterm-256color", 1);
        execl(bench_exmon(), "exmon", "cas", "--script", "cas", (char *)NULL);
        _exit(127);
    }
    Text screen = {0};
    char buffer[4096];
    while (!strstr(text_string(&screen), "core 1")) {
        const ssize_t count = child < 0 ? 0 : read(terminal, buffer, sizeof buffer);
        if (count <= 0)
            exit(2);
        text_add_bytes(&screen, buffer, (size_t)count);
    }
    const double seconds = bench_now() - began;
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    close(terminal);
    text_free(&screen);
    return seconds;
}

static void time_going_back(const Program *program) {
    enum { STEPS = 1000000, TRIES = 200 };
    Timeline *timeline = timeline_new(program, NULL);
    for (unsigned step = 0; step < STEPS; step++) {
        const Action action = action_step(step % 2);
        timeline_apply(timeline, &action, NULL);
    }
    double slowest = 0;
    for (uint64_t attempt = 0; attempt < TRIES; attempt++) {
        timeline_seek(timeline, STEPS);
        const double began = bench_now();
        timeline_seek(timeline, STEPS - 1 - attempt * 618033 % STEPS);
        const double seconds = bench_now() - began;
        slowest = seconds > slowest ? seconds : slowest;
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    bench_target("going back in a million steps, the slowest of 200", slowest * 1e3, "ms", AT_MOST,
                 50);
    bench_target("  memory of the whole process", (double)usage.ru_maxrss * 1024 / 1e6, "MB",
                 AT_MOST, 200);
    timeline_free(timeline);
}

void bench_running(void) {
    enum { STEPS = 5000000 };
    Program *program = load_counting();
    double bare = time_bare_unicorn(program, STEPS), screen = time_first_screen();
    for (unsigned again = 0; again < 2; again++) {
        const double bare_again = time_bare_unicorn(program, STEPS),
                     screen_again = time_first_screen();
        bare = bare_again < bare ? bare_again : bare;
        screen = screen_again < screen ? screen_again : screen;
    }
    const double headless = run_counting("5000000", 3)->seconds;
    bench_figure("a bare Unicorn step", bare / STEPS * 1e9, "ns");
    bench_figure("a step of `exmon run --quiet`, start-up included", headless / STEPS * 1e9, "ns");
    bench_target("  against bare", headless / bare, "times", AT_MOST, 3);
    const double ordered = MEASURE(3, 3, bench_exmon(), "run", bench_scratch("counting.s"),
                                   "--quiet", "--max-steps", "5000000", "-e", "read 0 @0; run")
                               ->seconds;
    bench_figure("  where it may reorder, and so keeps the order of writes", ordered / bare,
                 "times");
    bench_target("the first screen", screen * 1e3, "ms", AT_MOST, 100);
    time_going_back(program);
    program_free(program);
}

static const Measurement *run_repeated(const char *name, const char *head, const char *line,
                                       unsigned count, const char *tail) {
    Text text = {0};
    text_add(&text, head);
    while (count--)
        text_add(&text, line);
    text_add(&text, tail);
    const char *path = bench_scratch(name), *scenario = bench_scratch("counting.s");
    bench_write(path, text_string(&text));
    bench_write(scenario, counting);
    text_free(&text);
    return strstr(name, ".script")
               ? MEASURE(2, 0, bench_exmon(), "run", scenario, "--quiet", "--script", path)
               : MEASURE(2, 0, bench_exmon(), "run", path, "--quiet", "--max-steps", "20000000");
}

static const Measurement *run_steps(unsigned scale) {
    return run_counting(scale > 1 ? "10000000" : "1000000", 1);
}

static const Measurement *run_source(unsigned scale) {
    return run_repeated("long.s", "//! core 0: f()\nf:\n", "    add x1, x1, #1\n", 10000 * scale,
                        "ret\n");
}

static const Measurement *run_script(unsigned scale) {
    return run_repeated("long.script", "", "step 0; step 1; assert counter >= 0\n", 20000 * scale,
                        "");
}

static const Measurement *run_memory(unsigned scale) {
    char tail[160];
    snprintf(tail, sizeof tail,
             "ldr x1, =%u\n1: str x1, [x0], #8\nsubs x1, x1, #1\nb.ne 1b\nret\n.bss\narea: .skip 8 "
             "<< 20\n",
             100000 * scale);
    return run_repeated("fill.s", "//! core 0: f(&area)\nf:\n", "", 0, tail);
}

/* Ten times the size may cost ten times as much, and half as much again for noise and caches. */
void bench_growth(void) {
    static const struct {
        const char *what;
        const Measurement *(*run)(unsigned scale);
    } sizes[] = {
        {"1 to 10 million steps", run_steps},
        {"10,000 to 100,000 lines of source", run_source},
        {"20,000 to 200,000 lines of script", run_script},
        {"0.8 to 8 MB of guest memory written", run_memory},
    };
    for (size_t index = 0; index < COUNT_OF(sizes); index++) {
        const Measurement usual = *sizes[index].run(1), large = *sizes[index].run(10);
        bench_target(sizes[index].what, large.seconds / usual.seconds, "times", AT_MOST, 15);
        bench_target("  memory", large.mebibytes / usual.mebibytes, "times", AT_MOST, 15);
    }
}
