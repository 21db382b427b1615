// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What ospf6d takes for its surroundings in a fuzz target: a clock that never waits, a socket
 * that has only what the target puts into it, and a zebra that just keeps the routes.
 */

#ifndef FUZZ_WORLD_H
#define FUZZ_WORLD_H

#include "ospf6d/core/instance.h"

/* Runs the events of so much time. */
extern void world_run(unsigned int msec);

extern void world_deliver(struct ospf6_neighbor *from, const void *packet, size_t length);

/* Each route that zebra would have, by prefix */
extern struct json_object *world_routes(void);

#endif /* FUZZ_WORLD_H */
