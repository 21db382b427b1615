// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What has happened in an instance, and why.
 */

#ifndef OSPF6_CORE_HISTORY_H
#define OSPF6_CORE_HISTORY_H

#include "ospf6d/core/instance.h"
#include "ospf6d/core/json_build.h"

/* Each kind has its own room, so that a flapping link does not push out the rare events. */
#define OSPF6_HISTORY_PER_KIND 256

enum ospf6_history_kind {
	OSPF6_HISTORY_CALCULATION,
	OSPF6_HISTORY_REPAIR,
	OSPF6_HISTORY_MICROLOOP,
	OSPF6_HISTORY_DEFINITION,
	OSPF6_HISTORY_SID,
	OSPF6_HISTORY_DRAIN,
	OSPF6_HISTORY_PROBLEM,
	OSPF6_HISTORY_POLICY,
	OSPF6_HISTORY_DELAY,
	OSPF6_HISTORY_KIND_COUNT,
};

extern void ospf6_history_start(struct ospf6_sr *sr);
extern void ospf6_history_stop(struct ospf6_sr *sr);
extern void ospf6_history_clear(struct ospf6_sr *sr);

/* Records an event and logs its text. The caller may add details to the entry. */
extern json_object *ospf6_history_log(struct ospf6_sr *sr, enum ospf6_history_kind kind,
				      const char *format, ...) PRINTFRR(3, 4);

/* The same for an event that has a log line of its own */
extern json_object *ospf6_history_add(struct ospf6_sr *sr, enum ospf6_history_kind kind,
				      const char *format, ...) PRINTFRR(3, 4);

/* Adds the time of day as an entry has it. */
extern void ospf6_history_describe_time(json_object *json, const struct timeval *time);
extern const char *ospf6_history_kind_name(enum ospf6_history_kind kind);

/* The oldest entry after that number, which it then becomes. "kinds" has a bit for each kind. */
extern json_object *ospf6_history_next(const struct ospf6_sr *sr, unsigned int kinds,
				       uint64_t *number);

#endif /* OSPF6_CORE_HISTORY_H */
