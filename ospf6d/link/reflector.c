// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The stateless STAMP reflector of one interface (RFC 8762 section 4.3).
 *
 * No router forwards a packet to its link-local address, and it answers only to such an address.
 * So it can neither be reached from beyond the link, nor be made to send there.
 */

#include <zebra.h>

#include "ospf6d/core/counters.h"
#include "ospf6d/link/reflector.h"
#include "ospf6d/link/stamp_socket.h"
#include "ospf6d/wire/stamp.h"

/* For each neighbor, and once more for all other senders together */
#define ANSWERS_PER_SECOND 100U

/* Beyond the answers. In a greater flood, the kernel drops what we have no time for. */
#define SPARE_READS_PER_SECOND 2000U
#define FLOOD_PAUSE_MSEC       50

#define LOG_SECONDS 60

/* From so many on, finding the route is a large part of what an answer costs. */
#define MANY_REFLECTORS 64U

static const struct {
	const char *key;
	const char *cause;
} outcomes[OSPF6_REFLECTION_COUNT] = {
	[OSPF6_REFLECTED] = { "answered" },
	[OSPF6_REFLECTION_TOO_SHORT] = { "tooShort", "it is shorter than its answer would be" },
	[OSPF6_REFLECTION_OFF_LINK] = { "offLink", "its source is not link-local" },
	[OSPF6_REFLECTION_LOOP] = { "looped", "it looks like another service's answer" },
	[OSPF6_REFLECTION_OVER_RATE] = { "overRate", "probes come too fast" },
	[OSPF6_REFLECTION_UNSENT] = { "unsent", "the kernel has refused the answer" },
};

const char *ospf6_reflection_key(enum ospf6_reflection outcome)
{
	return outcomes[outcome].key;
}

static void renew_limits(struct ospf6_reflector *reflector)
{
	time_t now = monotime(NULL);

	if (now == reflector->second)
		return;

	reflector->second = now;
	reflector->for_others = ANSWERS_PER_SECOND;
	reflector->for_neighbors = ANSWERS_PER_SECOND * MAX(listcount(reflector->oi->neighbor_list), 1U);
	reflector->reads_left = reflector->for_neighbors + SPARE_READS_PER_SECOND;
}

static unsigned int *limit_for(struct ospf6_reflector *reflector, const struct in6_addr *sender)
{
	struct ospf6_neighbor *neighbor;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(reflector->oi->neighbor_list, node, neighbor))
		if (IPV6_ADDR_SAME(&neighbor->linklocal_addr, sender))
			return &reflector->for_neighbors;
	return &reflector->for_others;
}

/* One forged packet could set two reflectors, or one and an echo service, answering each other. */
static bool may_loop(const struct ospf6_reflector *reflector, const struct ospf6_stamp_packet *packet)
{
	uint16_t port = ntohs(packet->peer.sin6_port);

	return (port < IPPORT_RESERVED || port == reflector->port ||
		port == reflector->oi->sr_config.delay.port) &&
	       ospf6_stamp_may_be_reply((struct ospf6_bytes){ packet->data, packet->length });
}

static enum ospf6_reflection reflect(struct ospf6_reflector *reflector,
				     struct ospf6_stamp_packet *packet)
{
	unsigned int *left = limit_for(reflector, &packet->peer.sin6_addr);
	int64_t now = ospf6_stamp_clock();

	if (!IN6_IS_ADDR_LINKLOCAL(&packet->peer.sin6_addr))
		return OSPF6_REFLECTION_OFF_LINK;
	if (may_loop(reflector, packet))
		return OSPF6_REFLECTION_LOOP;
	if (!ospf6_stamp_reflect(packet->data, packet->length, packet->hop_limit,
				 ospf6_stamp_timestamp(packet->nsec ? packet->nsec : now),
				 ospf6_stamp_timestamp(now)))
		return OSPF6_REFLECTION_TOO_SHORT;
	if (!*left)
		return OSPF6_REFLECTION_OVER_RATE;

	--*left;
	reflector->has_heard_neighbor |= left == &reflector->for_neighbors;

	/* In a VRF, Linux gives the VRF's device as the sender's scope. */
	packet->peer.sin6_scope_id = reflector->oi->interface->ifindex;
	return ospf6_stamp_send(reflector->socket.fd, &packet->peer, packet->data, packet->length)
		       ? OSPF6_REFLECTED
		       : OSPF6_REFLECTION_UNSENT;
}

static void take(struct ospf6_reflector *reflector, struct ospf6_stamp_packet *packet)
{
	enum ospf6_reflection outcome = reflect(reflector, packet);

	reflector->reads_left -= reflector->reads_left > 0;
	reflector->counters[outcome]++;
	if (outcome == OSPF6_REFLECTED || reflector->second < reflector->next_log)
		return;

	reflector->next_log = reflector->second + LOG_SECONDS;
	flog_warn(EC_OSPF6_STAMP, "STAMP: not answering a packet from %pI6 on %s: %s",
		  &packet->peer.sin6_addr, reflector->oi->interface->name, outcomes[outcome].cause);
}

static void listen_again(struct event *event)
{
	struct ospf6_reflector *reflector = EVENT_ARG(event);

	if (!ospf6_socket_watch(&reflector->socket))
		ospf6_reflector_close(reflector);
}

static bool read_probes(struct ospf6_watched_socket *watched)
{
	struct ospf6_reflector *reflector = container_of(watched, struct ospf6_reflector, socket);
	struct ospf6_stamp_packet packets[OSPF6_STAMP_BATCH];
	size_t count = ospf6_stamp_receive(watched->fd, packets);

	renew_limits(reflector);
	for (size_t i = 0; i < count; i++)
		take(reflector, &packets[i]);
	if (reflector->reads_left)
		return count == OSPF6_STAMP_BATCH;

	ospf6_socket_unwatch(watched);
	event_add_timer_msec(master, listen_again, reflector, FLOOD_PAUSE_MSEC, &reflector->t_pause);
	return false;
}

void ospf6_reflector_open(struct ospf6_reflector *reflector, uint16_t port)
{
	struct ospf6_interface *oi = reflector->oi;

	reflector->port = port;
	reflector->error = 0;
	reflector->socket.read = read_probes;
	reflector->socket.fd = ospf6_stamp_open(oi->interface, oi->linklocal_addr, port);
	if (reflector->socket.fd >= 0 && ospf6_socket_watch(&reflector->socket))
		return;

	reflector->error = errno;
	ospf6_reflector_close(reflector);
}

void ospf6_reflector_close(struct ospf6_reflector *reflector)
{
	event_cancel(&reflector->t_pause);
	ospf6_socket_unwatch(&reflector->socket);
	if (reflector->socket.fd >= 0)
		close(reflector->socket.fd);
	reflector->socket.fd = -1;
	reflector->is_narrow = false;
}

void ospf6_reflector_narrow(struct ospf6_reflector *reflector, const struct in6_addr *peer)
{
	if (peer && reflector->has_heard_neighbor && reflector->socket.fd >= 0 &&
	    ospf6_watched_socket_count() >= MANY_REFLECTORS)
		reflector->is_narrow |=
			ospf6_stamp_connect(reflector->socket.fd, reflector->oi->interface, peer);
	else if (reflector->is_narrow)
		ospf6_reflector_close(reflector);
	reflector->has_heard_neighbor = false;
}
