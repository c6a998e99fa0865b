/*
 * Loads BLAS and LAPACK into a link namespace of their own.
 *
 * A threaded BLAS starts its threads as it loads, as many as the environment says, and has one
 * thread count for all its users. In its own namespace it has its own C library, and so its own
 * environment, which asks for one thread. Its symbols and the host's cannot meet, and a copy that
 * the host loads, before or after, keeps its own settings.
 */
#include "engine/prelude/linear_algebra/library.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const sy_blas *_Atomic libraries;
static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t serial_calls = PTHREAD_MUTEX_INITIALIZER;

/* Debian's liblapack.so.3 is whichever the system prefers, and brings its BLAS with it. */
static const char *const system_files[] = {"libopenblas.so.0", "liblapack.so.3", NULL};

static char *private_environment[] = {
    (char[]){"OMP_NUM_THREADS=1"}, (char[]){"OPENBLAS_NUM_THREADS=1"},
    (char[]){"BLIS_NUM_THREADS=1"}, (char[]){"MKL_THREADING_LAYER=SEQUENTIAL"}, NULL};

static void note_link_error(sy_blas *blas) {
    const char *reason = dlerror();
    if (!*blas->problem)
        snprintf(blas->problem, sizeof blas->problem, "%s", reason ? reason : "it did not load");
}

/* The first of `files` that loads, or NULL. */
static void *open_apart(sy_blas *blas, const char *const *files) {
    void *c_library = dlmopen(LM_ID_NEWLM, LIBC_SO, RTLD_NOW);
    char ***environment = c_library ? (char ***)dlsym(c_library, "environ") : NULL;
    Lmid_t space = 0;
    if (environment && dlinfo(c_library, RTLD_DI_LMID, &space) == 0) {
        *environment = private_environment;
        for (; *files; files++) {
            blas->file = *files;
            void *handle = dlmopen(space, *files, RTLD_LAZY);
            if (handle) return handle;
            note_link_error(blas);
        }
    }
    note_link_error(blas);
    if (c_library) dlclose(c_library);
    return NULL;
}

static void *open_library(sy_blas *blas) {
    if (!*blas->name) return open_apart(blas, system_files);
    /* A host that names a library which it has loaded wants it as it is, threads and all. */
    blas->file = blas->name;
    void *hosts = dlopen(blas->name, RTLD_LAZY | RTLD_NOLOAD);
    return hosts ? hosts : open_apart(blas, (const char *const[]){blas->name, NULL});
}

static sy_blas_function *find_function(void *handle, const char *symbol) {
    union {
        void *address;
        sy_blas_function *function;
    } found = {dlsym(handle, symbol)};
    return found.function;
}

/* Builds with 64-bit integers often mark their names, as `dgemm_64_`. */
static sy_blas_function *find_routine(sy_blas *blas, void *handle, const char *prefix,
                                      const char *name) {
    char symbol[32];
    snprintf(symbol, sizeof symbol, "%.1s%s_", prefix, name);
    sy_blas_function *found = find_function(handle, symbol);
    snprintf(symbol, sizeof symbol, "%.1s%s_64_", prefix, name);
    if (!found) found = find_function(handle, symbol);
    if (!found && !*blas->problem)
        snprintf(blas->problem, sizeof blas->problem, "%s has no %.1s%s_", blas->file, prefix,
                 name);
    return found;
}

static void find_routines(sy_blas *blas, void *handle) {
    static const char *const names[SY_BLAS_ROUTINE_COUNT][2] = {
#define X(name, real, complex, has_info) {#real, #complex},
        SY_BLAS_ROUTINES(X)
#undef X
    };
    for (int routine = 0; routine < SY_BLAS_ROUTINE_COUNT; routine++) {
        int kinds = routine == SY_BLAS_stevr ? 2 : 4; /* it has no complex form */
        for (int kind = 0; kind < kinds; kind++)
            blas->routines[routine][kind] =
                find_routine(blas, handle, &SY_BLAS_LETTERS[kind], names[routine][kind / 2]);
    }
}

/* Has the library map its working memory now, while the caller knows that there is room. */
static void take_buffer(const sy_blas *blas) {
    typedef void factor(const char *, int64_t *, float *, int64_t *, int64_t *, size_t);
    int64_t side = 1, info = 0;
    pthread_mutex_lock(&serial_calls);
    ((factor *)blas->routines[SY_BLAS_potrf][0])("U", &side, &(float){1}, &side, &info, 1);
    pthread_mutex_unlock(&serial_calls);
}

static void examine(sy_blas *blas, void *handle) {
    *blas->problem = '\0';
    find_routines(blas, handle);
    sy_blas_function *version = find_routine(blas, handle, "", "ilaver");
    if (*blas->problem) return;
    /* An integer of 32 bits leaves the other half of its place as it was. */
    int64_t major = -1, minor = -1, patch = -1;
    ((void (*)(int64_t *, int64_t *, int64_t *))version)(&major, &minor, &patch);
    blas->has_wide_integers = major > 0;
    blas->thread_count = (int (*)(void))find_function(handle, "openblas_get_num_threads");
    /* An OpenBLAS that was built without threads does not lock its buffers. */
    int (*parallelism)(void) = (int (*)(void))find_function(handle, "openblas_get_parallel");
    if (parallelism && parallelism() == 0) blas->turns = &serial_calls;
    take_buffer(blas);
}

const sy_blas *sy_blas_find(const char *name) {
    const sy_blas *blas = atomic_load_explicit(&libraries, memory_order_acquire);
    while (blas && strcmp(blas->name, name) != 0)
        blas = blas->next;
    return blas;
}

const sy_blas *sy_blas_load(const char *name) {
    pthread_mutex_lock(&loading);
    const sy_blas *found = sy_blas_find(name);
    sy_blas *added = found ? NULL : calloc(1, sizeof *added + strlen(name) + 1);
    if (added) {
        memcpy(added->name, name, strlen(name) + 1);
        void *handle = open_library(added);
        if (handle) examine(added, handle);
        added->next = libraries;
        atomic_store_explicit(&libraries, added, memory_order_release);
        found = added;
    }
    pthread_mutex_unlock(&loading);
    return found;
}
