/* Runs a libFuzzer target on random bytes: `FIRST COUNT` names the seeds. */
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static char last_words[64];
static size_t last_length;

static void name_seed(int signal_number) {
    if (write(STDERR_FILENO, last_words, last_length) < 0) _exit(EXIT_FAILURE);
    _exit(128 + signal_number);
}

int main(int count, char **arguments) {
    enum { INPUT_SIZE = 256, SECONDS_PER_INPUT = 60 };
    if (count != 3) return EXIT_FAILURE;
    uint64_t first = strtoull(arguments[1], NULL, 10),
             end = first + strtoull(arguments[2], NULL, 10);
    const int fatal[] = {SIGSEGV, SIGABRT, SIGALRM, SIGTERM};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        signal(fatal[i], name_seed);
    for (uint64_t seed = first; seed < end; seed++) {
        last_length = (size_t)snprintf(last_words, sizeof last_words, "stopped at seed %llu\n",
                                       (unsigned long long)seed);
        uint8_t bytes[INPUT_SIZE];
        uint64_t state = (seed + 1) * UINT64_C(0x9E3779B97F4A7C15);
        for (size_t i = 0; i < sizeof bytes; i++) {
            state = state * UINT64_C(6364136223846793005) + 1;
            bytes[i] = (uint8_t)(state >> 56);
        }
        alarm(SECONDS_PER_INPUT);
        LLVMFuzzerTestOneInput(bytes, sizeof bytes);
    }
    return EXIT_SUCCESS;
}
