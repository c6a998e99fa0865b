/* The default constructors of a struct that has no source text. */
#ifndef SY_API_CONSTRUCTOR_H
#define SY_API_CONSTRUCTOR_H

#include "engine/heap/thread.h"

bool sy_constructors_define(sy_thread *thread, const sy_family *family);

#endif
