/*
 * Saves one stack's registers and goes on with another's.
 *
 * The C library's contexts ask the kernel for the signal mask at each switch, which takes far
 * longer than the rest. So they serve only where there is no switch of our own.
 * Either way the mask stays as the host last set it, and each side keeps its floating-point modes.
 */
#ifndef SY_HEAP_REGISTERS_H
#define SY_HEAP_REGISTERS_H

#include "engine/heap/sanitizers.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What a new stack starts in, with the halves of an address: makecontext() passes only ints. */
typedef void sy_stack_start(unsigned upper, unsigned lower);

/* A shadow stack would have to be switched too, and the sanitizers know only the C library's way.
 */
#if defined(__x86_64__) && !(defined(__CET__) && __CET__ & 2) && !SY_ADDRESS_SANITIZER &&          \
    !SY_THREAD_SANITIZER

typedef struct {
    void *stack, *frame;
    sy_stack_start *place;
    uint32_t arguments[2], modes;
    uint16_t x87_modes;
} sy_registers;

static inline void sy_registers_prepare(sy_registers *made, char *bottom, size_t size,
                                        sy_stack_start *start, uintptr_t address) {
    /* As after a call, with a return address of 0 to end a debugger's walk. */
    void **top = (void **)((uintptr_t)(bottom + size) & ~(uintptr_t)15) - 1;
    *top = NULL;
    *made = (sy_registers){top, NULL, start, {address >> 32, (uint32_t)address}, 0, 0};
    __asm__("stmxcsr %0; fnstcw %1" : "=m"(made->modes), "=m"(made->x87_modes));
}

static __attribute__((noinline)) void sy_registers_switch(sy_registers *from, sy_registers *to) {
    _Static_assert(offsetof(sy_registers, modes) == 32, "the offsets below follow the fields");
    __asm__ volatile("lea 1f(%%rip), %%rax; mov %%rsp, (%0); mov %%rbp, 8(%0); mov %%rax, 16(%0)\n"
                     "stmxcsr 32(%0); fnstcw 36(%0); ldmxcsr 32(%1); fldcw 36(%1)\n"
                     "mov (%1), %%rsp; mov 8(%1), %%rbp; mov 16(%1), %%rax\n"
                     "mov 24(%1), %%edi; mov 28(%1), %%esi; jmp *%%rax\n"
                     "1:"
                     : "+D"(from), "+S"(to)
                     :
                     : "rax", "rbx", "rcx", "rdx", "r8", "r9", "r10", "r11", "r12", "r13", "r14",
                       "r15", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7",
                       "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15",
                       "memory", "cc");
}

#else

#include <ucontext.h>

typedef ucontext_t sy_registers;

static inline void sy_registers_prepare(sy_registers *made, char *bottom, size_t size,
                                        sy_stack_start *start, uintptr_t address) {
    getcontext(made);
    made->uc_stack.ss_sp = bottom;
    made->uc_stack.ss_size = size;
    makecontext(made, (void (*)(void))start, 2, (unsigned)(address >> 32), (unsigned)address);
}

/* swapcontext() would bring back the signal mask of the time that `to` was saved. */
static __attribute__((no_sanitize("address", "thread"))) void
sy_registers_switch(sy_registers *from, sy_registers *to) {
    volatile bool is_back = false;
    getcontext(from);
    if (is_back) return;
    is_back = true;
    to->uc_sigmask = from->uc_sigmask;
    setcontext(to);
}

#endif

#endif
