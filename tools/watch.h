/* `switchyard run --watch`: reloads a program whenever one of its files is saved. */
#ifndef SY_TOOLS_WATCH_H
#define SY_TOOLS_WATCH_H

#include "switchyard.h"

/* Ends only with Ctrl-C or a closed output. Gives the exit status. */
int sy_watch(sy_engine *engine, const char *path);

#endif
