/* Source lines as LLVM's debug information, for the inspector, perf and gdb. */
#include "jit/emit/emitter.h"

#include <llvm-c/DebugInfo.h>
#include <string.h>

void sy_lines_open(sy_emitter *emitter) {
    const sy_settings *settings = &emitter->thread->engine->settings;
    if (!settings->inspect && !settings->name_code) return;
    emitter->lines = LLVMCreateDIBuilder(emitter->module);
    LLVMMetadataRef file = LLVMDIBuilderCreateFile(emitter->lines, "switchyard", 10, "", 0);
    LLVMDIBuilderCreateCompileUnit(emitter->lines, LLVMDWARFSourceLanguageJulia, file, "", 0, true,
                                   "", 0, 0, "", 0, LLVMDWARFEmissionLineTablesOnly, 0, false,
                                   false, "", 0, "", 0);
    LLVMAddModuleFlag(emitter->module, LLVMModuleFlagBehaviorWarning, "Debug Info Version", 18,
                      LLVMValueAsMetadata(sy_llvm_integer(emitter, LLVMDebugMetadataVersion())));
}

static LLVMMetadataRef scope_of(const sy_emitter *emitter, const sy_code *code) {
    const char *path = code->source->name, *name = code->name ? code->name->text : "top level";
    LLVMMetadataRef file = LLVMDIBuilderCreateFile(emitter->lines, path, strlen(path), "", 0);
    LLVMMetadataRef type =
        LLVMDIBuilderCreateSubroutineType(emitter->lines, file, NULL, 0, LLVMDIFlagZero);
    return LLVMDIBuilderCreateFunction(emitter->lines, file, name, strlen(name), "", 0, file,
                                       code->position.line, type, true, true, code->position.line,
                                       LLVMDIFlagZero, true);
}

static void locate(const sy_emitter *emitter, sy_position position, LLVMMetadataRef scope,
                   LLVMMetadataRef inlined_at) {
    LLVMSetCurrentDebugLocation2(
        emitter->builder, LLVMDIBuilderCreateDebugLocation(emitter->context, position.line,
                                                           position.column, scope, inlined_at));
}

void sy_lines_start(sy_emitter *emitter, const sy_code *code) {
    if (!emitter->lines) return;
    LLVMSetSubprogram(emitter->function, scope_of(emitter, code));
    locate(emitter, code->position, LLVMGetSubprogram(emitter->function), NULL);
}

void sy_lines_enter(sy_emitter *emitter, sy_emission *frame) {
    if (!emitter->lines) return;
    frame->scope = frame->caller ? scope_of(emitter, frame->inference->code)
                                 : LLVMGetSubprogram(emitter->function);
    frame->inlined_at = frame->caller ? LLVMGetCurrentDebugLocation2(emitter->builder) : NULL;
    sy_body *body = sy_llvm_allocate(emitter, sizeof *body);
    *body = (sy_body){frame->inference, frame->call_place, frame->scope, emitter->version->bodies};
    emitter->version->bodies = body;
}

void sy_lines_mark(sy_emitter *emitter) {
    const sy_emission *frame = emitter->frame;
    if (emitter->lines)
        locate(emitter, frame->inference->code->statements[frame->statement].position, frame->scope,
               frame->inlined_at);
}

void sy_lines_close(sy_emitter *emitter) {
    if (!emitter->lines) return;
    LLVMDIBuilderFinalize(emitter->lines);
    LLVMDisposeDIBuilder(emitter->lines);
}
