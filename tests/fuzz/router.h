// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An ABR with every feature on, inside a fuzz target. seeds.py has its links and the input format.
 */

#ifndef FUZZ_ROUTER_H
#define FUZZ_ROUTER_H

#include "world.h"

extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Starts it on first use. */
extern struct ospf6 *router(void);

/* The caller frees the output, as MTYPE_TMP. A refusal aborts. */
extern char *router_command(const char *line);

/* Has the neighbors flood the LSAs of an input. */
extern void router_feed(const uint8_t *data, size_t size);

/* Long enough for everything that an LSA sets off */
extern void router_settle(void);

/* Takes the LSAs of all other routers away. */
extern void router_forget(void);

#endif /* FUZZ_ROUTER_H */
