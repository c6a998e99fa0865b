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
