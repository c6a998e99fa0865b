/* What a program may ask about the inference of one method. */
#ifndef SY_INSPECT_INFERRED_H
#define SY_INSPECT_INFERRED_H

#include "engine/dispatch/table/method.h"

typedef enum { SY_LISTING_NONE, SY_LISTING_LOWERED, SY_LISTING_TYPED } sy_listing_kind;

typedef struct sy_inferred {
    sy_method *method;
    const sy_type *signature; /* lies within the method's */
    sy_listing_kind kind;

    const sy_type *result;
    sy_age first, last;  /* the worlds in which that holds; both 0 if the method was not inferred */
    const char *listing; /* NULL if there is none */
} sy_inferred;

#endif
