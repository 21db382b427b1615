// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The constraints of a path: in a command, in the YANG module, and as text.
 */

#ifndef OSPF6_MGMT_CONSTRAINTS_H
#define OSPF6_MGMT_CONSTRAINTS_H

#include "lib/command.h"
#include "lib/sbuf.h"

#include "ospf6d/policy/constraints.h"

/* clang-format off */
#define OSPF6_CONSTRAINTS_CMD                                                                     \
	"algorithm (0-255)|metric-type <igp|te|delay>|exclude-any NAMES|include-any NAMES"        \
	"|include-all NAMES|exclude-srlg SRLGS|minimum-bandwidth (1-4294967295)"                  \
	"|exclude-node ROUTERS|include-node ROUTERS|max-metric <igp|te|delay> (1-4294967295)"     \
	"|max-sids (1-48)"

#define OSPF6_METRIC_TYPES_STR "OSPF cost\n" "Traffic engineering metric\n" "Minimum delay\n"
#define OSPF6_COLOR_NAMES_STR  "Names of affinity-maps, with commas between\n"
#define OSPF6_ROUTERS_STR      "Router IDs, with commas between\n"

#define OSPF6_CONSTRAINTS_STR                                                                     \
	"Stay in an algorithm's topology, and use its SIDs\n" "Algorithm number\n"                \
	"What the path minimizes; by default the algorithm's metric\n" OSPF6_METRIC_TYPES_STR     \
	"Avoid the links with any of these affinities\n" OSPF6_COLOR_NAMES_STR                    \
	"Avoid the links with none of these affinities\n" OSPF6_COLOR_NAMES_STR                   \
	"Avoid the links that lack any of these affinities\n" OSPF6_COLOR_NAMES_STR               \
	"Avoid the links in any of these shared risk groups\n" "SRLGs, with commas between\n"     \
	"Avoid the links that advertise less bandwidth\n" "Mbit/s\n"                              \
	"Avoid these routers\n" OSPF6_ROUTERS_STR                                                 \
	"Pass these routers, in this order\n" OSPF6_ROUTERS_STR                                   \
	"A bound on one metric of the whole path\n" OSPF6_METRIC_TYPES_STR                        \
	"The most that it may add up to; a delay in microseconds\n"                               \
	"A bound on the number of SIDs\n" "SIDs\n"
/* clang-format on */

/* Reads them from the command's words, and skips all others. False after a message. */
extern bool ospf6_constraints_parse(struct vty *vty, int argc, struct cmd_token *argv[],
				    struct ospf6_constraints *constraints);
/* What no path could meet, or NULL. "text" is room for the answer. */
extern const char *ospf6_constraints_fault(const struct ospf6_constraints *constraints, char *text,
					   size_t size);

/* Adds them to the candidate configuration, below that node. */
extern void ospf6_constraints_edit(struct vty *vty, const char *xpath,
				   const struct ospf6_constraints *constraints);
extern void ospf6_constraints_read(const struct lyd_node *dnode,
				   struct ospf6_constraints *constraints);

/* As in a command, each with a space before it */
extern void ospf6_constraints_write(struct sbuf *text, const struct ospf6_constraints *constraints);

#endif /* OSPF6_MGMT_CONSTRAINTS_H */
