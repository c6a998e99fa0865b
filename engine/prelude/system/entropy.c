/* The operating system's random bits, which seed generators and are RandomDevice's own. */
#include <errno.h>
#include <sys/random.h>

#include "engine/object/builtin.h"
#include "engine/object/error.h"

/* () -> UInt64 */
static SY_DEFINE_NATIVE(system_entropy) {
    uint64_t bits = 0;
    if (getentropy(&bits, sizeof bits) == 0) return (sy_any){thread->known->uint64, .bits = bits};
    return sy_throw_message(thread, "ErrorException", "the system has no random bits: error %d",
                            errno);
}

const sy_builtin sy_entropy_natives[] = {
    SY_NATIVE("system_entropy", system_entropy, 0, 0, false),
    {0},
};
