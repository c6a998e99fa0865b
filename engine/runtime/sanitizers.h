/* Which sanitizer this build has, for the code that must tell it what is going on. */
#ifndef SY_RUNTIME_SANITIZERS_H
#define SY_RUNTIME_SANITIZERS_H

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

#endif
