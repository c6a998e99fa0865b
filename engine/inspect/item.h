/* The items of a report. They lie on the heap, and never change once the report is open. */
#ifndef SY_INSPECT_ITEM_H
#define SY_INSPECT_ITEM_H

#include "switchyard_inspect.h"

struct sy_item {
    sy_item_kind kind;
    const char *name; /* within a record; otherwise NULL */
    union {
        uint64_t number;
        struct {
            const char *bytes;
            size_t length;
        } text;
        struct {
            sy_item **items;
            uint32_t count, capacity;
        } members;
    };
};

#endif
