/* The switchyard command. */
#include <stdio.h>

int main(void) {
    fputs("switchyard: the engine is not linked in yet\n", stderr);
    return 1;
}
