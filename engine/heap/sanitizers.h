/* Which sanitizer this build has, for the code that must tell it what is going on. */
#ifndef SY_HEAP_SANITIZERS_H
#define SY_HEAP_SANITIZERS_H

#ifdef __has_feature
#define SY_ADDRESS_SANITIZER __has_feature(address_sanitizer)
#define SY_THREAD_SANITIZER __has_feature(thread_sanitizer)
#elif defined(__SANITIZE_ADDRESS__)
#define SY_ADDRESS_SANITIZER 1
#define SY_THREAD_SANITIZER 0
#elif defined(__SANITIZE_THREAD__)
#define SY_ADDRESS_SANITIZER 0
#define SY_THREAD_SANITIZER 1
#else
#define SY_ADDRESS_SANITIZER 0
#define SY_THREAD_SANITIZER 0
#endif

#if SY_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#elif SY_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

/* For a function that reads what others may not: whole stacks, and cells that are free. */
#define SY_UNSANITIZED __attribute__((no_sanitize("address", "thread")))

/* Tell AddressSanitizer which of the engine's own mapped memory may be used. */
#if SY_ADDRESS_SANITIZER
#define sy_sanitizer_allow __asan_unpoison_memory_region
#define sy_sanitizer_forbid __asan_poison_memory_region
#else
#define sy_sanitizer_allow(start, size) ((void)(start), (void)(size))
#define sy_sanitizer_forbid(start, size) ((void)(start), (void)(size))
#endif

#endif
