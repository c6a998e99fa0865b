/*
 * The least that LLVM can be asked: compile `2x + y`, with no passes, and call it.
 * With an argument it does so many times, and prints as the other twins do.
 */
#include <llvm-c/Core.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/Target.h>
#include <llvm-c/TargetMachine.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { REPEATS = 64 };

static double compile_and_call(LLVMOrcLLJITRef jit, LLVMTargetMachineRef machine, int serial) {
    char name[16], *problem;
    (void)snprintf(name, sizeof name, "f%d", serial);
    LLVMContextRef context = LLVMContextCreate();
    LLVMModuleRef module = LLVMModuleCreateWithNameInContext(name, context);
    LLVMTypeRef real = LLVMDoubleTypeInContext(context);
    LLVMTypeRef parameters[] = {real, LLVMInt64TypeInContext(context)};
    LLVMValueRef function = LLVMAddFunction(module, name, LLVMFunctionType(real, parameters, 2, 0));
    LLVMBuilderRef builder = LLVMCreateBuilderInContext(context);
    LLVMPositionBuilderAtEnd(builder, LLVMAppendBasicBlockInContext(context, function, ""));
    LLVMValueRef twice =
        LLVMBuildFMul(builder, LLVMConstReal(real, 2), LLVMGetParam(function, 0), "");
    LLVMBuildRet(builder,
                 LLVMBuildFAdd(builder, twice,
                               LLVMBuildSIToFP(builder, LLVMGetParam(function, 1), real, ""), ""));

    LLVMMemoryBufferRef object;
    LLVMOrcExecutorAddress address;
    if (LLVMTargetMachineEmitToMemoryBuffer(machine, module, LLVMObjectFile, &problem, &object) ||
        LLVMOrcLLJITAddObjectFile(jit, LLVMOrcLLJITGetMainJITDylib(jit), object) ||
        LLVMOrcLLJITLookup(jit, &address, name))
        exit(1);
    LLVMDisposeBuilder(builder);
    LLVMDisposeModule(module);
    LLVMContextDispose(context);
    return ((double (*)(double, int64_t))(uintptr_t)address)(2, 3);
}

int main(int count, char **words) {
    (void)words;
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    char *triple = LLVMGetDefaultTargetTriple(), *problem;
    LLVMTargetRef target;
    LLVMOrcLLJITRef jit;
    if (LLVMGetTargetFromTriple(triple, &target, &problem) || LLVMOrcCreateLLJIT(&jit, NULL))
        return 1;
    LLVMTargetMachineRef machine =
        LLVMCreateTargetMachine(target, triple, LLVMGetHostCPUName(), LLVMGetHostCPUFeatures(),
                                LLVMCodeGenLevelDefault, LLVMRelocPIC, LLVMCodeModelSmall);
    printf("%.1f", compile_and_call(jit, machine, 0));
    for (int serial = 1; count > 1 && serial <= REPEATS; serial++) {
        struct timespec start, end;
        clock_gettime(CLOCK_MONOTONIC, &start);
        compile_and_call(jit, machine, serial);
        clock_gettime(CLOCK_MONOTONIC, &end);
        printf(" %ld", (end.tv_sec - start.tv_sec) * 1000000000 + end.tv_nsec - start.tv_nsec);
    }
    putchar('\n');
    return 0;
}
