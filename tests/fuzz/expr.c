/*
 * Builds an Expr from any bytes and lowers it. It must be refused, or give code that keeps the
 * invariants. The code is then run, unless it might not end.
 *
 * Most Exprs are made by changing a few parts of a well-formed one, so that they get past
 * conversion.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/api/boundary.h"
#include "engine/runtime/interpreter.h"
#include "engine/syntax/expand/expand.h"
#include "engine/syntax/lower/lower.h"
#include "engine/syntax/parse/decode.h"
#include "tests/fuzz/engine.h"
#include "tests/syntax/verify.h"

enum { INPUTS_PER_ENGINE = 2000, DEPTH_LIMIT = 4 };

/* In a model, each `_x` is to be replaced. */
static const char preamble[] =
    "macro raw(x) x end; macro safe(x) esc(x) end; macro again(x) :(@raw $x) end\n"
    "export @raw, @safe, @again\n"
    "const models = Meta.parseall(raw\"\"\"\n"
    "_x(_x, _x)\n f(_x; k = _x, _x)\n f.(_x, _x)\n _x .+ _x\n a = _x\n _x = _x\n a, b... = _x\n"
    "(; a, b) = _x\n _x += _x\n _x .= _x\n _x[_x, end]\n _x.a\n _x::_x\n _x < _x <= _x\n"
    "(_x, _x)\n (a = _x, b = _x)\n [_x, _x]\n [_x _x; _x _x]\n _x[_x;; _x]\n T{_x, <:_x}\n"
    "_x where {T <: _x}\n [_x for a in _x if _x]\n (_x for a in _x for b in _x, _x in _x)\n"
    "_x && _x\n _x .|| _x\n _x ? _x : _x\n if _x; _x elseif _x; _x end\n while _x; _x end\n"
    "for a in _x; _x; _x end\n for outer a in _x, _x in _x; _x end\n let a = _x, _x; _x end\n"
    "try _x catch e; _x else _x finally _x end\n try _x catch; _x end\n begin _x; _x; _x end\n"
    "return _x\n break\n continue\n const a = _x\n global a = _x\n local _x\n local a::_x = _x\n"
    "f(a, b = _x; k::_x = _x, c...) where {T} = _x\n function g(_x, _x)::_x; _x; _x end\n"
    "function _x end\n (a, _x) -> _x\n f(_x) do a; _x end\n macro m(a) _x end\n"
    "(() -> begin _x; _x; _x end)()\n begin @generated h(a, _x) = _x; h(1, 2) end\n"
    "begin @generated h(a::T, b...) where {T} = quote _x end; h(1, 2) end\n"
    "struct S{T} <: _x; a::_x; _x; S(a) = new{_x}(_x) end\n mutable struct R; const a; _x end\n"
    "abstract type _x end\n primitive type P _x end\n module M _x; _x end\n"
    "import .M: a as b\n using .M\n export a\n \"a$(_x)\"\n :(f($_x, $(_x...), :($$_x)))\n"
    "@raw _x\n @safe _x\n @again _x\n @inbounds _x\n @inline _x\n @simd _x\n @boundscheck _x\n"
    "@isdefined _x\n @nospecialize _x\n @next_method _x\n @default _x\n @label a\n @goto a\n"
    "begin _x; @label b; _x; _x && @goto b; _x end\n _x...\n"
    "\"\"\")\n"
    "filter!(x -> x isa Expr, models.args); models";

static const char *const heads[] = {
#define X(name, text, ...) text,
    SY_HEADS(X)
#undef X
        "new",
    "splatnew",
    "isdefined",
    "inbounds",
    "boundscheck",
    "gc_preserve",
    "copyast",
    "error",
    "+=",
    "?"};
static const char *const names[] = {"a",   "b",      "f",  "g", "T",     "S",   "Int",
                                    "+",   ".+",     "<:", "_", "end",   "new", "@raw",
                                    "Any", "Vararg", "",   ".", "tuple", "'"};

typedef struct {
    sy_syntax syntax;
    const uint8_t *next, *end;
    sy_any models;
    sy_module *module; /* a fresh one, so that no input sees what another defined */
    bool may_not_end;
} maker;

static uint32_t choose(maker *state, uint32_t count) {
    return state->next < state->end ? *state->next++ % count : 0;
}

#define CHOOSE(state, table) (table)[choose(state, sizeof(table) / sizeof *(table))]

static sy_any make(maker *state, uint32_t depth);

static sy_any make_leaf(maker *state) {
    sy_syntax *syntax = &state->syntax;
    sy_thread *thread = syntax->builder->thread;
    sy_any name = sy_syntax_symbol(syntax, CHOOSE(state, names));
    switch (choose(state, 16)) {
    case 0:
    case 1:
    case 2: return sy_any_integer(thread, choose(state, 4));
    case 3:
    case 4: return sy_any_bool(thread, choose(state, 2));
    case 5: return sy_quote_node_make(syntax, name);
    case 6: return sy_global_ref_make(syntax, state->module, name.symbol);
    case 7: return sy_line_node_make(syntax, choose(state, 4));
    case 8: return sy_module_value(thread, state->module);
    default: return name;
    }
}

static sy_any start(maker *state, const char *head) {
    state->may_not_end |= strcmp(head, "while") == 0 || strcmp(head, "symbolicgoto") == 0;
    return sy_expr_start(&state->syntax, head);
}

static sy_any vary(maker *state, sy_any model, uint32_t depth) {
    sy_syntax *syntax = &state->syntax;
    const char *name = sy_is_symbol(syntax, model) ? model.symbol->text : "";
    state->may_not_end |= strcmp(name, "@goto") == 0;
    if (strcmp(name, "_x") == 0 || choose(state, 64) == 1) return make(state, depth + 1);
    if (model.type != syntax->expr) return model;
    sy_any made =
        start(state, choose(state, 64) == 1 ? CHOOSE(state, heads) : sy_expr_symbol(model)->text);
    for (uint32_t i = 0; i < sy_expr_count(model); i++)
        if (choose(state, 64) != 1)
            sy_expr_add(syntax, made, vary(state, sy_expr_items(model)[i], depth));
    return made;
}

static sy_any make(maker *state, uint32_t depth) {
    uint32_t way = choose(state, 16);
    if (depth >= DEPTH_LIMIT || (depth > 0 && way < 9)) return make_leaf(state);
    if (way < 15)
        return vary(state,
                    sy_expr_items(state->models)[choose(state, sy_expr_count(state->models))],
                    depth);
    sy_any made = start(state, CHOOSE(state, heads));
    for (uint32_t count = choose(state, 4); count > 0; count--)
        sy_expr_add(&state->syntax, made, make(state, depth + 1));
    return made;
}

static void stop(const char *reason) {
    fprintf(stderr, "%s\n", reason);
    abort();
}

static void try_input(sy_thread *thread, bool is_first, const uint8_t *data, size_t size) {
    sy_module *main = thread->engine->main;
    if (is_first &&
        !sy_evaluate(thread, main, sy_source_decode(thread, "models", preamble, strlen(preamble)))
             .type)
        stop("the models do not load");
    sy_builder builder = {.thread = thread, .source = sy_source_named(thread, SY_NO_VALUE)};
    maker state = {.next = data, .end = data + size};
    sy_syntax_open(&state.syntax, &builder, (sy_position){1, 1});
    state.models = sy_module_get(thread, main, sy_syntax_symbol(&state.syntax, "models").symbol);
    state.module = sy_module_make(thread, main, sy_syntax_symbol(&state.syntax, "Input").symbol);
    if (!state.module || !sy_module_use(thread, state.module, main)) stop("there is no module");
    sy_any expr = make(&state, 0);
    if (builder.failed) stop("the Expr could not be made");
    const sy_code *code = sy_lower_data(thread, state.module, expr);
    const char *fault = code ? broken_invariant(thread, code) : NULL;
    if (fault) {
        sy_text text = {.thread = thread};
        sy_text_value(&text, expr);
        sy_text_format(&text, "\n%s", fault);
        stop(text.failed ? fault : text.bytes);
    }
    if (code && (state.may_not_end || sy_run_top_level(thread, code).type)) return;
    if (!sy_catch(thread).type) stop("it failed without an exception");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    bool is_first = renew_fuzzed_engine(INPUTS_PER_ENGINE);
    sy_thread *thread = sy_thread_enter(fuzzed_engine, SY_FRAME_TOP());
    try_input(thread, is_first, data, size);
    sy_thread_leave(thread);
    return 0;
}
