/* sy_engine_profile() on an engine that is already running. */
#include "switchyard_inspect.h"
#include "tests/api/support.h"

#include <pthread.h>
#include <stdatomic.h>
#include <time.h>

ENGINE_SUITE(profile);

static const char program[] = "const kept = Ref(Ref(0))\n"
                              "function work(n)\n"
                              "    for i in 1:n; kept[] = Ref(i); end\n"
                              "end";

/* A field of the profile. Starting and stopping must leave no trace of their own. */
static uint64_t measured(const char *name) {
    sy_report_request request = {sizeof request, .parts = SY_REPORT_PROGRAM};
    sy_report *report;
    OK(sy_report_open(engine, &request, &report));
    const sy_item *root = sy_report_root(report);
    uint64_t number = sy_item_number(sy_item_field(sy_item_field(root, "profile"), name));
    cr_expect_eq(sy_item_count(sy_item_field(root, "invalidations")), 0);
    sy_report_close(report);
    return number;
}

static sy_site *open_work(void) {
    reopen_engine((sy_options){sizeof(sy_options), .inspect = true});
    evaluate(program);
    sy_site *site = open_site("work");
    call(site, VALUES(sy_int64(1)));
    return site;
}

Test(profile, needs_an_inspected_engine) {
    REFUSED(sy_engine_profile(engine, true));
}

Test(profile, counts_only_while_it_is_on) {
    sy_site *site = open_work();
    for (int64_t count = 1000; count <= 3000; count += 1000) {
        OK(sy_engine_profile(engine, true));
        call(site, VALUES(sy_int64(count)));
        OK(sy_engine_profile(engine, false));
        call(site, VALUES(sy_int64(500)));
        cr_expect_eq(measured("bytes"), 16 * (uint64_t)count);
    }
    cr_expect_eq(measured("samples"), 0, "no thread was allowed");
}

static void *keep_sampling(void *has_ended) {
    while (!*(atomic_bool *)has_ended) {
        sy_engine_sample(engine);
        nanosleep(&(struct timespec){.tv_nsec = 100000}, NULL);
    }
    return NULL;
}

Test(profile, takes_the_hosts_samples) {
    sy_site *site = open_work();
    OK(sy_engine_profile(engine, true));
    atomic_bool has_ended = false;
    pthread_t sampler;
    cr_assert_eq(pthread_create(&sampler, NULL, keep_sampling, &has_ended), 0);
    for (int tries = 0; tries < 100 && !measured("nanoseconds"); tries++)
        call(site, VALUES(sy_int64(1000000)));
    has_ended = true;
    pthread_join(sampler, NULL);
    cr_expect_gt(measured("nanoseconds"), 0);
}
