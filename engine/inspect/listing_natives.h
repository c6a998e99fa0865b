/* The natives through which a program asks the inspector about its own code. */
#ifndef SY_INSPECT_LISTING_NATIVES_H
#define SY_INSPECT_LISTING_NATIVES_H

#include "engine/object/builtin.h"

extern const sy_builtin sy_listing_natives[];

#endif
