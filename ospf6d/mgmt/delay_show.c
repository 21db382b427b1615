// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "show ipv6 ospf6 delay-measurement".
 */

#include <zebra.h>

#include "ospf6d/link/delay.h"
#include "ospf6d/link/flex_local.h"
#include "ospf6d/mgmt/mgmt.h"
#include "ospf6d/mgmt/rows.h"
#include "ospf6d/mgmt/views.h"
#include "ospf6d/origin/originate.h"

#include "ospf6d/mgmt/delay_show_clippy.c"

/* clang-format off */
static const struct ospf6_column link_columns[] = {
	{ "Interface", "interface" }, { "Neighbor", "neighbor" }, { "State", "state" },
	{ "Last samples", "lastSamples" }, { "Loss %", "lossPercent" },
	{ "Advertised", "advertised.source" }, { "Min", "advertised.minimum" },
	{ "Avg", "advertised.average" }, { "Max", "advertised.maximum" },
	{ "Var", "advertised.variation" }, { "Anomalous", "advertised.anomalous" }, {},
};

static const struct ospf6_column interface_columns[] = {
	{ "Interface", "interface" }, { "Port", "reflectorPort" }, { "Listening", "listening" },
	{ "Answered", "answered" }, { "Too short", "tooShort" }, { "Off link", "offLink" },
	{ "Looped", "looped" }, { "Over rate", "overRate" }, { "Unsent", "unsent" },
	{ "Unmatched replies", "unmatchedReplies" }, { "Bad times", "repliesWithBadTimes" }, {},
};
/* clang-format on */

/* The place has the index of the last interface. */
static struct ospf6_measurement *walk_on(struct ospf6 *ospf6, struct ospf6_walk *walk)
{
	struct ospf6_measurement *next = ospf6_measurement_next(ospf6, (ifindex_t)walk->place.number);

	if (next)
		walk->place.number = next->oi->interface->ifindex;
	return next;
}

static const char *source_of(struct ospf6_measurement *measurement, in_addr_t neighbor, bool is_drained)
{
	if (is_drained)
		return "drained";
	if (ospf6_delay_is_configured(measurement->oi))
		return "configured";
	return ospf6_delay_filter_of(measurement, neighbor)->has_value ? "measured" : "unmeasured";
}

static void add_advertised(json_object *json, struct ospf6_measurement *measurement,
			   in_addr_t neighbor)
{
	const struct ospf6_asla *asla;
	struct ospf6_own_attributes own;
	bool is_drained = false;

	asla = &own.attributes.flex_algo;
	if (!measurement->oi->area->ospf6->sr ||
	    !ospf6_e_router_link_attributes(measurement->oi, neighbor, &own, &is_drained) ||
	    !(asla->has_delay || asla->has_average_delay || asla->has_delay_variation)) {
		json_object_string_add(json, "source", "nothing");
		return;
	}

	json_object_string_add(json, "source", source_of(measurement, neighbor, is_drained));
	if (asla->has_delay) {
		json_object_int_add(json, "minimum", asla->minimum_delay);
		json_object_int_add(json, "maximum", asla->maximum_delay);
	}
	if (asla->has_average_delay)
		json_object_int_add(json, "average", asla->average_delay);
	if (asla->has_delay_variation)
		json_object_int_add(json, "variation", asla->delay_variation);
	json_object_boolean_add(json, "anomalous", asla->is_anomalous);
}

static const char *state_of(const struct ospf6_session *session, int64_t now)
{
	if (ospf6_session_is_silent(session, now))
		return "silent";
	return session->samples.count ? "answering" : "waiting";
}

static void add_link(json_object *row, struct ospf6_measurement *measurement,
		     const struct ospf6_session *session)
{
	int64_t now = ospf6_delay_now();
	json_object *samples;
	unsigned int percent;

	json_object_string_add(row, "interface", measurement->oi->interface->name);
	json_object_string_addf(row, "neighbor", "%pI4", &session->neighbor);
	json_object_string_addf(row, "address", "%pI6", &session->address);
	json_object_string_add(row, "state", state_of(session, now));
	json_object_int_add(row, "sent", (int64_t)session->sent);
	json_object_int_add(row, "answered", (int64_t)session->answered);
	json_object_int_add(row, "lost", (int64_t)ospf6_session_lost(session, now, &percent));
	json_object_int_add(row, "lossPercent", percent);

	samples = ospf6_json_array(row, "lastSamples");
	for (uint32_t age = MIN(session->samples.count, OSPF6_DELAY_RECENT); age--;)
		json_object_array_add(samples,
				      json_object_new_int64(ospf6_delay_sample(&session->samples, age)));
	add_advertised(ospf6_json_object(row, "advertised"), measurement, session->neighbor);
}

static bool step_links(struct ospf6 *ospf6, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_measurement *measurement = walk_on(ospf6, walk);

	for (size_t i = 0; measurement && i < darr_len(measurement->sessions); i++)
		if (ospf6_filter_router(&walk->filter, measurement->sessions[i]->neighbor))
			add_link(ospf6_json_row(rows), measurement, measurement->sessions[i]);
	return measurement;
}

static bool step_interfaces(struct ospf6 *ospf6, struct ospf6_walk *walk, json_object *rows)
{
	struct ospf6_measurement *measurement = walk_on(ospf6, walk);
	json_object *row;

	if (!measurement)
		return false;

	row = ospf6_json_row(rows);
	json_object_string_add(row, "interface", measurement->oi->interface->name);
	json_object_int_add(row, "reflectorPort", measurement->oi->sr_config.delay.reflector_port);
	json_object_boolean_add(row, "listening", measurement->reflector.socket.fd >= 0);
	for (int outcome = 0; outcome < OSPF6_REFLECTION_COUNT; outcome++)
		json_object_int_add(row, ospf6_reflection_key(outcome),
				    (int64_t)measurement->reflector.counters[outcome]);
	json_object_int_add(row, "unmatchedReplies", (int64_t)measurement->unmatched_replies);
	json_object_int_add(row, "repliesWithBadTimes", (int64_t)measurement->replies_with_bad_times);
	return true;
}

bool ospf6_view_measured_links(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	return step_links(sr->ospf6, walk, rows);
}

bool ospf6_view_measured_interfaces(struct ospf6_sr *sr, struct ospf6_walk *walk, json_object *rows)
{
	return step_interfaces(sr->ospf6, walk, rows);
}

static void show(struct vty *vty, struct ospf6 *ospf6, json_object *json, void *start)
{
	static const struct ospf6_list links = { "links", .instance_step = step_links,
						 .columns = link_columns };
	static const struct ospf6_list interfaces = { "interfaces", .instance_step = step_interfaces,
						      .columns = interface_columns };

	if (!json && !ospf6->sr)
		vty_out(vty, "Nothing is advertised without segment routing, 'flex-algo' or 'mpls-te export'.\n\n");
	if (!json)
		vty_out(vty, "Delays, in microseconds:\n");
	ospf6_show_instance_list(vty, ospf6, json, &links, start);
	if (!json)
		vty_out(vty, "\nThe neighbors' probes, and the replies that were ignored:\n");
	ospf6_show_instance_list(vty, ospf6, json, &interfaces, start);
	if (!json)
		vty_out(vty, "\n");
	ospf6_show_problems_of(vty, ospf6, json, ospf6_check_measurements);
}

DEFPY (show_ospf6_delay,
       show_ospf6_delay_cmd,
       "show ipv6 ospf6 [vrf <NAME|all>$vrf] delay-measurement [router A.B.C.D] [json$json]",
       SHOW_STR
       IPV6_STR
       OSPF6_STR
       VRF_CMD_HELP_STR
       "All VRFs\n"
       "The measured delay of each link\n"
       "Only the links to one neighbor\n"
       "Router ID\n"
       JSON_STR)
{
	struct ospf6_walk start = { .filter = ospf6_filter_of(router_str ? &router : NULL, NULL, -1) };

	return ospf6_sr_show_instances(vty, vrf, json, show, &start);
}

void ospf6_delay_show_init(void)
{
	install_element(VIEW_NODE, &show_ospf6_delay_cmd);
}
