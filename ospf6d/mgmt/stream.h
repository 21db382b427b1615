// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The long parts of a command's text or JSON, written in later events.
 */

#ifndef OSPF6_MGMT_STREAM_H
#define OSPF6_MGMT_STREAM_H

#include "ospf6d/core/base.h"
#include "ospf6d/core/json_build.h"

DECLARE_MTYPE(OSPF6_SHOW);

struct ospf6_producer {
	/*
	 * Writes a little text, or adds a little to "json". False at the end. LSAs, areas and
	 * segment routing may go between two calls, so the state has keys and no pointers.
	 */
	bool (*step)(struct vty *vty, struct ospf6 *ospf6, void *state, json_object *json);

	/* Optional. Frees what the state holds. */
	void (*release)(void *state);
	size_t state_size;

	/* It writes even a JSON value as text, and is called without an instance to end that. */
	bool lays_out_json;
};

/*
 * Has the producer write at this place in the text, or fill "json" when vty_json() gets to that
 * empty array or object. The state is copied. The output ends early if the instance goes.
 */
extern void ospf6_stream(struct vty *vty, const struct ospf6 *ospf6, json_object *json,
			 const struct ospf6_producer *producer, const void *state);

/* For text of several lines whose last is not complete */
extern void ospf6_stream_text(struct vty *vty, const char *text);

#endif /* OSPF6_MGMT_STREAM_H */
