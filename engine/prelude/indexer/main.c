/*
 * A tool of the build: writes the index of the prelude to the file that it is given.
 *
 * It reads the text twice: to count each name's methods and members and enter the
 * definitions, and then to fill in the rows that it has set aside for them.
 */
#include <stdio.h>
#include <stdlib.h>

#include "engine/prelude/indexer/draft.h"

typedef void statement_pass(sy_draft *draft, const sy_outline *statement, sy_indexed_name *owner);

static uint32_t owner_of(sy_draft *draft, const sy_outline *statement) {
    if (statement->kind == SY_OUTLINE_EXPORT) return 0;
    if (statement->kind == SY_OUTLINE_CONSTRUCTOR) return SY_ANY_CONSTRUCTORS;
    if (!statement->is_macro) return sy_draft_name(draft, statement->name);
    char name[128];
    int length = snprintf(name, sizeof name, "@%.*s",
                          (int)(statement->name.length % (sizeof name - 1)), statement->name.text);
    return sy_draft_name(draft, (sy_word){name, (size_t)length});
}

static void read_prelude(sy_draft *draft, statement_pass *pass) {
    for (size_t i = 0; i < sy_prelude_source_count; i++) {
        sy_reader reader = {&sy_prelude_sources[i], 0, {1, 1}};
        for (sy_outline statement; sy_outline_next(&reader, &statement);)
            pass(draft, &statement, &draft->names[owner_of(draft, &statement)]);
    }
}

static sy_indexed_statement place_of(const sy_outline *statement) {
    const sy_reader *start = &statement->start;
    return (sy_indexed_statement){
        .file = start->source->order, .offset = start->offset, .line = start->position.line};
}

static void make_alias(sy_draft *draft, uint32_t alias, sy_word target_name) {
    sy_indexed_name *target = &draft->names[sy_draft_name(draft, target_name)];
    draft->names[alias].next_alias = target->first_alias;
    target->first_alias = alias;
}

static void define(sy_draft *draft, const sy_outline *statement, sy_indexed_name *owner) {
    uint32_t name = (uint32_t)(owner - draft->names);
    if (owner->definition) {
        fprintf(stderr, "%s:%u: the prelude defines %.*s twice\n", statement->start.source->name,
                statement->start.position.line, (int)statement->name.length, statement->name.text);
        exit(EXIT_FAILURE);
    }
    owner->definition = sy_draft_row(&draft->size.statement_count, SY_DRAFT_ROWS);
    draft->statements[owner->definition] = place_of(statement);
    draft->values[name] = statement->value;
    owner->is_type = statement->kind == SY_OUTLINE_TYPE;
    if (statement->target.length == 0) return;
    owner->is_type_alias = statement->target_has_parameters;
    make_alias(draft, name, statement->target);
}

static void count(sy_draft *draft, const sy_outline *statement, sy_indexed_name *owner) {
    sy_word list = statement->list, name, alias;
    switch (statement->kind) {
    case SY_OUTLINE_EXPORT:
        while (sy_outline_item(&list, &name, &alias))
            draft->names[sy_draft_name(draft, name)].is_exported = true;
        break;
    case SY_OUTLINE_PUBLIC:
        owner->is_module = true;
        while (sy_outline_item(&list, &name, &alias))
            owner->members.count++;
        break;
    case SY_OUTLINE_TYPE:
    case SY_OUTLINE_CONSTANT: define(draft, statement, owner); break;
    default: owner->methods.count++;
    }
}

/* Sets rows aside. fill() moves `first` past each that it writes, and main() moves it back. */
static void reserve(sy_index_rows *rows, uint32_t *total) {
    for (uint32_t i = 0; i < rows->count; i++)
        sy_draft_row(total, SY_DRAFT_ROWS);
    rows->first = *total - rows->count;
}

static void fill(sy_draft *draft, const sy_outline *statement, sy_indexed_name *owner) {
    if (statement->kind == SY_OUTLINE_METHOD || statement->kind == SY_OUTLINE_CONSTRUCTOR) {
        sy_indexed_statement *row = &draft->statements[owner->methods.first++];
        *row = place_of(statement);
        sy_draft_parameters(draft, statement, row);
    }
    if (statement->kind != SY_OUTLINE_PUBLIC) return;
    for (sy_word list = statement->list, name, alias; sy_outline_item(&list, &name, &alias);) {
        sy_indexed_member member = {.in_base = sy_draft_name(draft, name),
                                    .is_internal = statement->is_internal};
        member.name = sy_draft_name(draft, alias);
        if (member.name == member.in_base)
            draft->names[member.name].home = (uint32_t)(owner - draft->names);
        draft->members[owner->members.first++] = member;
    }
}

/* The runtime binds these two itself. */
static void add_boot_aliases(sy_draft *draft) {
    make_alias(draft, sy_draft_name(draft, (sy_word){"Int", 3}), (sy_word){"Int64", 5});
    make_alias(draft, sy_draft_name(draft, (sy_word){"UInt", 4}), (sy_word){"UInt64", 6});
    draft->values[sy_draft_name(draft, (sy_word){"Int", 3})] = "Int64\n";
    draft->values[sy_draft_name(draft, (sy_word){"UInt", 4})] = "UInt64\n";
}

static bool save(const sy_draft *draft, const char *path) {
    const sy_index_header *size = &draft->size;
    FILE *file = fopen(path, "wb");
    if (!file) return false;
    fwrite(size, sizeof *size, 1, file);
    fwrite(draft->names, sizeof *draft->names, size->name_count, file);
    fwrite(draft->members, sizeof *draft->members, size->member_count, file);
    fwrite(draft->families, sizeof *draft->families, size->family_count, file);
    fwrite(draft->statements, sizeof *draft->statements, size->statement_count, file);
    fwrite(draft->slots, sizeof *draft->slots, size->slot_count, file);
    fwrite(draft->text, 1, size->text_size, file);
    bool is_whole = !ferror(file);
    return fclose(file) == 0 && is_whole;
}

int main(int argument_count, char **arguments) {
    static sy_draft draft;
    draft.size = (sy_index_header){
        .name_count = SY_ANY_CONSTRUCTORS + 1, .statement_count = 1, .slot_count = SY_DRAFT_SLOTS};
    read_prelude(&draft, count);
    add_boot_aliases(&draft);
    for (uint32_t i = 0; i < draft.size.name_count; i++) {
        reserve(&draft.names[i].methods, &draft.size.statement_count);
        reserve(&draft.names[i].members, &draft.size.member_count);
    }
    read_prelude(&draft, fill);
    for (uint32_t i = 0; i < draft.size.name_count; i++) {
        draft.names[i].methods.first -= draft.names[i].methods.count;
        draft.names[i].members.first -= draft.names[i].members.count;
    }
    if (argument_count == 2 && save(&draft, arguments[1])) return EXIT_SUCCESS;
    fputs("the prelude's index could not be written\n", stderr);
    return EXIT_FAILURE;
}
