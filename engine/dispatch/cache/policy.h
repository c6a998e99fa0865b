/* When code is compiled. */
#ifndef SY_DISPATCH_CACHE_POLICY_H
#define SY_DISPATCH_CACHE_POLICY_H

/* An interpreted frame moves to machine code after this many loop turns. */
enum { SY_HOT = 2000 };

/*
 * The prelude's methods are interpreted until a specialization's heat reaches
 * SY_HOT_WORK. A call adds its loop turns and the calls made below it, up to
 * SY_HOT_STEP, so a caller gets hot before the small methods that it will inline.
 */
enum { SY_HOT_WORK = 60000, SY_HOT_STEP = 400 };

/* The compiler hears of one in about this many calls through sites that have an owner. */
enum { SY_SAMPLE_PERIOD = 1021 };

#endif
