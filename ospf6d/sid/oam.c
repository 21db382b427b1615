// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Answering ping and traceroute to our End SIDs (RFC 9259 section 2.2).
 *
 * Linux drops a packet whose last segment is an End SID. Making the SID a local address would take
 * it out of the SID's own forwarding, with its flavors and counters. So we listen on a packet socket,
 * which gets a copy of such packets, and leave the forwarding as it is.
 */

#include <zebra.h>

#include "ospf6d/core/nexthop.h"
#include "ospf6d/sid/oam.h"
#include "ospf6d/sid/oam_socket.h"
#include "ospf6d/sid/srv6_sid.h"

#define ANSWERS_PER_SECOND 1000
#define PACKETS_PER_EVENT  32
#define FLOOD_PAUSE_MSEC   10

/* A jumbo frame's */
#define PACKET_SIZE_MAX 9216

static bool is_target(const struct ospf6_local_sid *sid)
{
	return sid->state == OSPF6_SID_INSTALLED &&
	       sid->behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END;
}

/* As at the end of a repair: it hands the inner packet to our own table. */
static bool decapsulates_to_us(const struct ospf6_sr *sr, const struct ospf6_local_sid *sid)
{
	return sid->state == OSPF6_SID_INSTALLED &&
	       sid->behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_DT6 &&
	       (!sid->config.vrf[0] || strmatch(sid->config.vrf, sr->ospf6->name));
}

static bool is_for_us(struct ospf6_sr *sr, const struct ospf6_probe *probe)
{
	bool has_target = false, has_outer = false;
	struct ospf6_local_sid *sid;

	frr_each (ospf6_local_sids, &sr->sids->all, sid) {
		has_target |= is_target(sid) && IPV6_ADDR_SAME(&sid->sid.value, &probe->target);
		has_outer |= (is_target(sid) || decapsulates_to_us(sr, sid)) &&
			     IPV6_ADDR_SAME(&sid->sid.value, &probe->outer);
	}
	return has_target && has_outer;
}

/* A packet socket comes before the firewall, so it must not listen at the network's edge. */
static bool is_in_the_core(const struct ospf6_sr *sr, ifindex_t ifindex)
{
	const struct ospf6_interface *oi =
		ospf6_nexthop_interface(sr, &(struct ospf6_sr_nexthop){ .ifindex = ifindex });
	struct ospf6_neighbor *neighbor;
	struct listnode *node;

	if (!oi)
		return false;

	for (ALL_LIST_ELEMENTS_RO(oi->neighbor_list, node, neighbor))
		if (OSPF6_GR_COUNTS_AS_FULL(neighbor))
			return true;
	return false;
}

static bool may_answer(struct ospf6_oam *oam)
{
	time_t now = monotime(NULL);

	if (now != oam->second) {
		oam->second = now;
		oam->answers_left = ANSWERS_PER_SECOND;
	}
	return oam->answers_left && oam->answers_left--;
}

static void take(struct ospf6_sr *sr, ifindex_t ifindex, struct ospf6_bytes packet)
{
	struct ospf6_oam *oam = sr->oam;
	struct ospf6_probe probe;

	if (!may_answer(oam))
		oam->counters.over_rate++;
	else if (is_in_the_core(sr, ifindex) && ospf6_probe_decode(packet, &probe) &&
		 is_for_us(sr, &probe) && ospf6_oam_send(oam->sender, &probe))
		oam->counters.answered++;
	else
		oam->counters.ignored++;
}

static void read_probes(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	uint8_t buffer[PACKET_SIZE_MAX];
	ifindex_t ifindex;
	ssize_t length;

	for (int left = PACKETS_PER_EVENT; left; left--) {
		length = ospf6_oam_receive(sr->oam->listener, buffer, sizeof(buffer), &ifindex);
		if (length < 0)
			break;
		take(sr, ifindex, (struct ospf6_bytes){ buffer, length });
	}

	/* In a flood, the kernel drops what we have no time for. */
	if (sr->oam->answers_left)
		event_add_read(master, read_probes, sr, sr->oam->listener, &sr->oam->t_read);
	else
		event_add_timer_msec(master, read_probes, sr, FLOOD_PAUSE_MSEC, &sr->oam->t_read);
}

static void close_sockets(struct ospf6_oam *oam)
{
	event_cancel(&oam->t_read);
	if (oam->listener >= 0)
		close(oam->listener);
	if (oam->sender >= 0)
		close(oam->sender);
	oam->listener = oam->sender = -1;
	darr_free(oam->targets);
}

/* False, with errno set, if it has failed. */
static bool listen_for(struct ospf6_sr *sr, const struct in6_addr *targets)
{
	struct ospf6_oam *oam = sr->oam;

	oam->vrf_id = sr->ospf6->vrf_id;
	if (oam->listener < 0 && !ospf6_oam_open(oam->vrf_id, &oam->listener, &oam->sender))
		return false;
	if (!ospf6_oam_listen(oam->listener, targets, darr_len(targets)))
		return false;

	event_add_read(master, read_probes, sr, oam->listener, &oam->t_read);
	return true;
}

static bool has_targets(const struct ospf6_oam *oam, const struct in6_addr *targets)
{
	return darr_len(targets) == darr_len(oam->targets) &&
	       (!targets || !memcmp(targets, oam->targets, darr_len(targets) * sizeof(*targets)));
}

void ospf6_oam_reconcile(struct ospf6_sr *sr)
{
	struct in6_addr *targets = NULL;
	struct ospf6_local_sid *sid;

	frr_each (ospf6_local_sids, &sr->sids->all, sid)
		if (sr->config.oam && is_target(sid))
			darr_push(targets, sid->sid.value);
	if (!sr->oam && !targets)
		return;

	if (!sr->oam) {
		sr->oam = XCALLOC(MTYPE_OSPF6_SR, sizeof(*sr->oam));
		sr->oam->listener = sr->oam->sender = -1;
	}
	if (!targets || sr->oam->vrf_id != sr->ospf6->vrf_id)
		close_sockets(sr->oam);

	sr->oam->error = 0;
	if (!has_targets(sr->oam, targets) && !listen_for(sr, targets)) {
		sr->oam->error = errno;
		close_sockets(sr->oam);
		darr_free(targets);
	}
	darr_free(sr->oam->targets);
	sr->oam->targets = targets;
}

void ospf6_oam_stop(struct ospf6_sr *sr)
{
	if (sr->oam)
		close_sockets(sr->oam);
	XFREE(MTYPE_OSPF6_SR, sr->oam);
}
