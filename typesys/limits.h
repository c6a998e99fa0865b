/* The type system's limits. Passing one is a fault, SY_FAULT_LIMIT unless stated. */
#ifndef SY_TYPESYS_LIMITS_H
#define SY_TYPESYS_LIMITS_H

enum {
    SY_TYPE_DEPTH_LIMIT = 4096,      /* levels of nesting in one type */
    SY_TUPLE_LENGTH_LIMIT = 1 << 20, /* elements of a tuple type */
    SY_UNION_LENGTH_LIMIT = 4096,    /* members of a union */
    SY_TYPE_WEIGHT_LIMIT = 1 << 21,  /* parts of one type that hold a variable, counting repeats */
    SY_TYPE_WORK_LIMIT = 8000000,    /* steps of one operation */
    SY_TYPE_STACK_LIMIT = 4 << 20,   /* bytes of stack for one operation: SY_FAULT_STACK */
    /* Cases that an intersection tells apart. Beyond them it gives a larger type, not a fault. */
    SY_INTERSECTION_CASE_LIMIT = 2048
};

#endif
