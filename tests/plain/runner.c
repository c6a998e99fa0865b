/* Runs tests one after another in this process, and ends at the first failure. */
#include "tests/plain/criterion/criterion.h"

const plain_test *plain_tests;

int main(void) {
    for (const plain_test *test = plain_tests; test; test = test->next) {
        fprintf(stderr, "%s\n", test->name);
        test->suite->init();
        test->run();
        test->suite->fini();
    }
    return plain_tests ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* LLVM is not instrumented, so the sanitizer sees its calls of malloc() but not its atomics. */
const char *tsan_suppressions(void) __asm__("__tsan_default_suppressions");
__attribute__((used, visibility("default"))) const char *tsan_suppressions(void) {
    /* In link_object(), LLVM ends a function by jumping to an unlock, which then seems ours. */
    return "called_from_lib:libLLVM.so\nmutex:link_object\n";
}
