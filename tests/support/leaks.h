/* Criterion takes no notice of how a test's process exits, so a leak must fail the test itself. */
#ifndef SY_TESTS_SUPPORT_LEAKS_H
#define SY_TESTS_SUPPORT_LEAKS_H

#include "engine/heap/sanitizers.h"

#include <criterion/criterion.h>
#if SY_ADDRESS_SANITIZER
#include <sanitizer/lsan_interface.h>
#endif

static inline void check_leaks(void) {
#if SY_ADDRESS_SANITIZER
    cr_assert_eq(__lsan_do_recoverable_leak_check(), 0, "memory was leaked");
#endif
}

#endif
