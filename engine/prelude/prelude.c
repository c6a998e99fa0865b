/* Gathers the prelude's natives, from the tables that natives.def lists. */
#include "engine/prelude/prelude.h"

#include "engine/object/builtin.h"
#include "engine/prelude/loader/catalog.h"

#define SY_NATIVE_TABLE(subject) extern const sy_builtin sy_##subject##_natives[];
#include "engine/prelude/natives.def"
#undef SY_NATIVE_TABLE

static const sy_builtin *const tables[] = {
#define SY_NATIVE_TABLE(subject) sy_##subject##_natives,
#include "engine/prelude/natives.def"
#undef SY_NATIVE_TABLE
};

bool sy_prelude_open(sy_thread *thread) {
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        if (!sy_builtins_add(thread, tables[i])) return false;
    return sy_catalog_open(thread);
}
