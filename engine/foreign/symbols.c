/*
 * Finds C libraries and their symbols. A library that a call has named stays loaded, since code
 * that was compiled from it holds its addresses.
 */
#include "engine/foreign/foreign.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <string.h>

#include "engine/object/arguments.h"
#include "engine/object/permission.h"

typedef struct {
    const char *prefix;
    char path[PATH_MAX];
} search;

static int match_loaded(struct dl_phdr_info *library, __attribute__((__unused__)) size_t size,
                        void *data) {
    search *wanted = data;
    const char *slash = strrchr(library->dlpi_name, '/');
    if (!slash || strncmp(slash + 1, wanted->prefix, strlen(wanted->prefix)) != 0) return 0;
    snprintf(wanted->path, sizeof wanted->path, "%s", library->dlpi_name);
    return 1;
}

/* "libm" may be a file, stand for "libm.so", or for a "libm.so.6" that the process has loaded. */
static void *open_library(sy_thread *thread, const char *name, int flags) {
    void *handle = strstr(name, ".so") || strchr(name, '/') ? dlopen(name, flags) : NULL;
    if (!handle && !strstr(name, ".so")) {
        char file[PATH_MAX];
        snprintf(file, sizeof file, "%s.so", name);
        search wanted = {.prefix = file};
        handle = dlopen(dl_iterate_phdr(match_loaded, &wanted) ? wanted.path : file, flags);
    }
    if (!handle)
        sy_throw_message(thread, "ErrorException", "could not load library \"%s\"\n%s", name,
                         dlerror());
    return handle;
}

static void *find_symbol(sy_thread *thread, void *library, const char *name) {
    dlerror();
    void *address = dlsym(library, name);
    if (address) return address;
    const char *reason = dlerror();
    sy_throw_message(thread, "ErrorException", "could not load symbol \"%s\":\n%s", name,
                     reason ? reason : "its address is null");
    return NULL;
}

static const char *expect_name(sy_thread *thread, sy_any name) {
    return name.type == thread->known->symbol ? name.symbol->text
                                              : sy_expect_c_text(thread, "ccall", name);
}

void *sy_foreign_find(sy_thread *thread, sy_any target) {
    if (sy_is_prelude_type(target.type, "HostFunction"))
        return ((const sy_host_function *)target.pointer)->address;
    if (!sy_permission_require(thread, SY_PERMISSION_NATIVE, "ccall")) return NULL;
    if (sy_is_prelude_type(target.type, "Ptr")) {
        if (!target.pointer) sy_throw_new(thread, "UndefRefError", NULL, 0);
        return target.pointer;
    }
    const sy_layout *layout = sy_layout_known(target.type);
    void *library = RTLD_DEFAULT;
    if (target.type->data.family == thread->known->tuple_family &&
        (layout->field_count == 1 || layout->field_count == 2)) {
        if (layout->field_count == 2) {
            sy_any file = sy_any_field(thread, target, 1);
            const char *name = file.type ? expect_name(thread, file) : NULL;
            library = name ? open_library(thread, name, RTLD_LAZY) : NULL;
            if (!library) return NULL;
        }
        target = sy_any_field(thread, target, 0);
    }
    const char *name = target.type ? expect_name(thread, target) : NULL;
    return name ? find_symbol(thread, library, name) : NULL;
}

static sy_any address_or_failure(const sy_thread *thread, void *address) {
    return address ? (sy_any){thread->known->uint64, .pointer = address} : SY_NO_VALUE;
}

/* (target) -> its address */
static SY_DEFINE_NATIVE(foreign_address) {
    return address_or_failure(thread, sy_foreign_find(thread, arguments[0]));
}

/* (name, flags) -> a handle */
static SY_DEFINE_NATIVE(library_open) {
    if (!sy_permission_require(thread, SY_PERMISSION_NATIVE, "dlopen")) return SY_NO_VALUE;
    const char *name = expect_name(thread, arguments[0]);
    return address_or_failure(thread,
                              name ? open_library(thread, name, (int)arguments[1].bits) : NULL);
}

/* (handle, name) -> an address */
static SY_DEFINE_NATIVE(library_symbol) {
    if (!sy_permission_require(thread, SY_PERMISSION_NATIVE, "dlsym")) return SY_NO_VALUE;
    const char *name = expect_name(thread, arguments[1]);
    return address_or_failure(thread,
                              name ? find_symbol(thread, arguments[0].pointer, name) : NULL);
}

const sy_builtin sy_symbol_natives[] = {SY_NATIVE("foreign_address", foreign_address, 1, 1, false),
                                        SY_NATIVE("library_open", library_open, 2, 2, false),
                                        SY_NATIVE("library_symbol", library_symbol, 2, 2, false),
                                        {0}};
