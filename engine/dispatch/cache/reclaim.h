/* Letting go of what only dead worlds could reach. */
#ifndef SY_DISPATCH_CACHE_RECLAIM_H
#define SY_DISPATCH_CACHE_RECLAIM_H

#include "engine/object/world.h"

/* Lets go of what no live world can reach, if enough has ended. Never fails. */
void sy_dispatch_reclaim(sy_thread *thread);
/* The same, however little has ended. */
void sy_dispatch_reclaim_now(sy_thread *thread);
/* Throws ArgumentError if what `world` needs may have been freed. */
bool sy_world_check(sy_thread *thread, sy_age world);

#endif
