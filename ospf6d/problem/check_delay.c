// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Links whose delay cannot be measured, or is too high.
 */

#include <zebra.h>

#include "ospf6d/link/delay.h"
#include "ospf6d/problem/problem.h"

static const char *socket_remedy(int error)
{
	if (error == EADDRINUSE)
		return "Stop the program that has the port, unless it answers in our place. Or move to another 'reflector-port', and the neighbors to that 'port'.";
	if (error == EMFILE)
		return "Each measured interface takes two files. Raise MAX_FDS in /etc/frr/daemons, and any --limit-fds.";
	return "Mend that cause. It is tried again every 5 seconds.";
}

static void check_sockets(const struct ospf6_measurement *measurement,
			  struct ospf6_problems *problems)
{
	const struct ospf6_reflector *reflector = &measurement->reflector;
	const char *name = measurement->oi->interface->name;

	if (reflector->error)
		ospf6_problem_add(problems, "delayReflector", socket_remedy(reflector->error),
				  "Delay probes to UDP port %u on %s are not answered: %s",
				  reflector->port, name, safe_strerror(reflector->error));
	if (measurement->sender_error)
		ospf6_problem_add(problems, "delaySender", socket_remedy(measurement->sender_error),
				  "No delay probes are sent on %s: %s", name,
				  safe_strerror(measurement->sender_error));
}

static void check_session(struct ospf6_measurement *measurement, const struct ospf6_session *session,
			  struct ospf6_problems *problems)
{
	struct ospf6_interface *oi = measurement->oi;
	const struct ospf6_neighbor *neighbor;

	if (!ospf6_session_is_silent(session, ospf6_delay_now()))
		return;

	neighbor = ospf6_neighbor_lookup(session->neighbor, oi);
	if (neighbor && !OSPF6_GR_IS_ACTIVE_HELPER(neighbor))
		ospf6_problem_add(problems, "delayUnanswered",
				  "Turn on its delay measurement or its TWAMP Light reflector, and let that port through.",
				  "%pI4 on %s gives no usable answer to delay probes on UDP port %u",
				  &session->neighbor, oi->interface->name, oi->sr_config.delay.port);
}

static void check_measurement(struct ospf6_measurement *measurement, struct ospf6_problems *problems)
{
	const struct ospf6_interface *oi = measurement->oi;
	bool is_anomalous = measurement->of_lan.is_anomalous;

	check_sockets(measurement, problems);
	for (size_t i = 0; i < darr_len(measurement->sessions); i++) {
		check_session(measurement, measurement->sessions[i], problems);
		is_anomalous |= measurement->sessions[i]->filter.is_anomalous;
	}
	if (is_anomalous && oi->sr_config.delay.anomaly_upper)
		ospf6_problem_add(problems, "delayAnomalous",
				  "Find out why the link has become slow, or raise its 'anomaly-bounds'.",
				  "The delay on %s has exceeded %u microseconds", oi->interface->name,
				  oi->sr_config.delay.anomaly_upper);
}

void ospf6_check_measurements(struct ospf6 *ospf6, struct ospf6_problems *problems)
{
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			if (oi->measurement)
				check_measurement(oi->measurement, problems);
}

void ospf6_check_delays(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	ospf6_check_measurements(sr->ospf6, problems);
}
