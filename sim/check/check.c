/* A check is a few passes: without reordering, with it, and for the witness. */
#include "sim/check/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "sim/base/cancel.h"
#include "sim/check/witness.h"

/* How far a search goes on after a violation, so that small programs get all their final values. */
enum { STATES_FOR_FINALS = 30000 };

/* A container's limit counts as the machine's. */
static size_t available_memory(void) {
    size_t bytes = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur / 3 < bytes)
        bytes = limit.rlim_cur / 3;
    FILE *group = fopen("/sys/fs/cgroup/memory.max", "re");
    char line[32];
    if (group && fgets(line, sizeof line, group) && strtoull(line, NULL, 10) - 1 < bytes)
        bytes = strtoull(line, NULL, 10);
    if (group)
        fclose(group);
    return bytes;
}

CheckSettings check_defaults(void) {
    return (CheckSettings){.irqs = 1,
                           .switches = 2,
                           .spurious = 1,
                           .max_bytes = available_memory() / 2,
                           .reductions = REDUCE_ALL};
}

static Pass pass_of(const Job *job, MemoryModel model, const char *phase) {
    const CheckSettings *settings = job->settings;
    const bool shortens = settings->reductions & REDUCE_HISTORY;
    const Rules rules = {model,
                         settings->reductions,
                         model == MEMORY_SC ? 0 : UNBOUNDED,
                         UNBOUNDED,
                         .thins_history = shortens,
                         .repeats =
                             shortens && !settings->finals_only ? REPEATS_STOP : REPEATS_KEEP};
    return (Pass){rules,
                  phase,
                  true,
                  job->knowledge.program->options.liveness && !settings->finals_only,
                  settings->max_states,
                  0};
}

static Verdict verdict_of(const Findings *findings) {
    return outcome_is_violation(findings->outcome) ? VERDICT_FAILS
           : findings->cut                         ? VERDICT_UNKNOWN
                                                   : VERDICT_HOLDS;
}

/* Exactly if it can, and with old writes blurred if a loop keeps adding them. */
static void search_to_fixed_point(Job *job, Pass *pass, Findings *findings) {
    search_run(job, pass, findings);
    if (!findings->has_repeats || outcome_is_violation(findings->outcome))
        return;
    findings_free(findings);
    pass->rules.repeats = REPEATS_BLUR;
    search_run(job, pass, findings);
}

static int compare_rows(const void *left, const void *right, void *columns) {
    const int64_t *a = left, *b = right;
    for (size_t column = 0; column < *(const size_t *)columns; column++)
        if (a[column] != b[column])
            return a[column] < b[column] ? -1 : 1;
    return 0;
}

static void take_finals(const Job *job, const Intern *finals, bool exact, CheckResult *result) {
    size_t columns = job->knowledge.program->observed.count;
    free(result->finals);
    result->finals = alloc_copy(finals->bytes.items, finals->bytes.count);
    result->final_count = finals->count;
    result->finals_exact = exact;
    if (columns)
        qsort_r(result->finals, finals->count, columns * sizeof(uint64_t), compare_rows, &columns);
}

/* A blur can add final states, so its own are trusted only if the plain pass had as many. */
static void take_figures(const Job *job, const Findings *findings, CheckResult *result) {
    const bool complete = findings->exhausted && !findings->cut;
    if (findings->has_blurred || (!complete && findings->finals.count < result->final_count))
        result->finals_exact = complete && findings->finals.count == result->final_count;
    else
        take_finals(job, &findings->finals, complete, result);
    result->states = findings->states;
    result->transitions = findings->transitions;
    result->forced_switches |= findings->forced_switches;
    result->starving_loops |= findings->starving_loops;
}

static bool history_reorders(const CheckSettings *settings) {
    for (size_t index = 0; index < settings->history_count; index++)
        if (action_reorders(&settings->history[index]))
            return true;
    return false;
}

static Verdict verdict_under_tso(Job *job) {
    Pass pass = pass_of(job, MEMORY_TSO, "searching under tso");
    Findings findings;
    search_to_fixed_point(job, &pass, &findings);
    const Verdict verdict = verdict_of(&findings);
    const bool trusted = verdict != VERDICT_FAILS || !findings.has_blurred;
    findings_free(&findings);
    return trusted ? verdict : VERDICT_UNKNOWN;
}

/* This comes before the witness is shortened, which may use up the time. */
static void compare_models(Job *job, MemoryModel model, CheckResult *result) {
    if (history_reorders(job->settings))
        return;
    result->under_sc = VERDICT_HOLDS;
    if (model == MEMORY_ARM)
        result->under_tso = verdict_under_tso(job);
}

static void decide(Job *job, Pass pass, CheckResult *result) {
    Findings findings;
    search_to_fixed_point(job, &pass, &findings);
    take_figures(job, &findings, result);
    result->verdict = verdict_of(&findings);
    result->cut = result->verdict == VERDICT_UNKNOWN ? findings.cut : CUT_NONE;
    if (result->verdict == VERDICT_FAILS && pass.rules.max_reorderings)
        compare_models(job, pass.rules.model, result);
    if (result->verdict == VERDICT_FAILS && !witness_find(job, &pass, &findings, result)) {
        result->verdict = VERDICT_UNKNOWN;
        result->under_sc = result->under_tso = VERDICT_NOT_ASKED;
    }
    const bool blur_misled = findings.has_blurred && result->verdict == VERDICT_UNKNOWN &&
                             outcome_is_violation(findings.outcome);
    findings_free(&findings);
    if (blur_misled) {
        pass.rules.repeats = REPEATS_KEEP;
        decide(job, pass, result);
    }
}

static void list_more_finals(Job *job, Pass pass, CheckResult *result) {
    pass.judges_safety = pass.judges_liveness = false;
    if (!pass.max_states || pass.max_states > STATES_FOR_FINALS)
        pass.max_states = STATES_FOR_FINALS;
    Findings findings;
    search_run(job, &pass, &findings);
    take_figures(job, &findings, result);
    findings_free(&findings);
}

/* Most bugs need no reordering, and a search without any is far smaller. */
static void check_properties(Job *job, CheckResult *result) {
    const MemoryModel model = job->knowledge.program->options.memory;
    Pass weak = pass_of(job, model, "searching with reordering");
    weak.more_states = STATES_FOR_FINALS;
    Pass plain = weak;
    plain.phase = "searching";
    plain.rules.max_reorderings = 0;
    decide(job, plain, result);
    if (model == MEMORY_SC)
        return;
    result->finals_exact = false;
    if (result->verdict == VERDICT_FAILS && job->knowledge.program->observed.count &&
        !cancel_requested())
        list_more_finals(job, weak, result);
    if (result->verdict == VERDICT_HOLDS)
        decide(job, weak, result);
}

static void list_finals(Job *job, CheckResult *result) {
    const Pass pass = pass_of(job, job->knowledge.program->options.memory, "searching");
    Findings findings;
    search_run(job, &pass, &findings);
    take_figures(job, &findings, result);
    result->verdict = verdict_of(&findings);
    result->cut = findings.cut;
    if (result->verdict == VERDICT_FAILS && !witness_find(job, &pass, &findings, result))
        result->outcome = findings.outcome;
    findings_free(&findings);
}

void check_run(const Program *program, const CheckSettings *settings, CheckResult *result) {
    *result = (CheckResult){0};
    Job job = {.settings = settings};
    job.started = job_seconds(&job);
    knowledge_init(&job.knowledge, program, settings);
    const bool remembered = cpu_remember_steps(settings->reductions & REDUCE_CACHE);
    if (settings->finals_only)
        list_finals(&job, result);
    else
        check_properties(&job, result);
    cpu_remember_steps(remembered);
    result->seconds = job_seconds(&job);
    result->bytes = job.most_bytes;
    if (program->options.memory == MEMORY_ARM && job.knowledge.has_handlers &&
        settings->irqs > LOOKAHEAD_INTERRUPTS)
        result->early_handler_runs = LOOKAHEAD_INTERRUPTS;
    knowledge_free(&job.knowledge);
}

void check_result_free(CheckResult *result) {
    free(result->witness.actions.items);
    privacy_free(result->witness.privacy);
    free(result->finals);
    *result = (CheckResult){0};
}
