// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Answering ping and traceroute to our End SIDs (RFC 9259 section 2.2).
 *
 * Linux drops a packet whose last segment is an End SID. Making the SID a local address would take
 * it out of the SID's own forwarding, with its flavors and counters. So we listen on a packet
 * socket, which gets a copy of such packets, and leave the forwarding as it is.
 */

#include <zebra.h>

#include "ospf6d/core/nexthop.h"
#include "ospf6d/sid/oam.h"
#include "ospf6d/sid/srv6_sid.h"

#define ANSWERS_PER_SECOND 1000
#define READS_PER_SECOND   20000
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

/* NULL unless the probe is for us. */
static struct ospf6_local_sid *target_of(struct ospf6_sr *sr, const struct ospf6_probe *probe)
{
	struct ospf6_local_sid *sid, *target = NULL;
	bool has_outer = false;

	frr_each (ospf6_local_sids, &sr->sids->all, sid) {
		if (is_target(sid) && IPV6_ADDR_SAME(&sid->sid.value, &probe->target))
			target = sid;
		has_outer |= (is_target(sid) || decapsulates_to_us(sr, sid)) &&
			     IPV6_ADDR_SAME(&sid->sid.value, &probe->outer);
	}
	return has_outer ? target : NULL;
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

static void count_read(struct ospf6_oam *oam)
{
	time_t now = monotime(NULL);

	if (now != oam->second) {
		oam->second = now;
		oam->answers_left = ANSWERS_PER_SECOND;
		oam->reads_left = READS_PER_SECOND;
	}
	oam->reads_left -= oam->reads_left > 0;
}

static void take(struct ospf6_sr *sr, ifindex_t ifindex, struct ospf6_bytes packet)
{
	struct ospf6_local_sid *target = NULL;
	struct ospf6_oam *oam = sr->oam;
	struct ospf6_probe probe;

	count_read(oam);
	if (is_in_the_core(sr, ifindex) && ospf6_probe_decode(packet, &probe))
		target = target_of(sr, &probe);

	if (target && !oam->answers_left) {
		oam->counters.over_rate++;
	} else if (target && ospf6_oam_send(oam->sender, &probe)) {
		oam->answers_left--;
		oam->counters.answered++;
		target->probes++;
	} else {
		oam->counters.ignored++;
	}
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
	if (sr->oam->reads_left)
		event_add_read(master, read_probes, sr, sr->oam->listener, &sr->oam->t_read);
	else
		event_add_timer_msec(master, read_probes, sr, FLOOD_PAUSE_MSEC, &sr->oam->t_read);
}

static void sids_fini(struct ospf6_oam_sids *sids)
{
	darr_free(sids->targets);
	darr_free(sids->outers);
}

static void close_sockets(struct ospf6_oam *oam)
{
	event_cancel(&oam->t_read);
	if (oam->listener >= 0)
		close(oam->listener);
	if (oam->sender >= 0)
		close(oam->sender);
	oam->listener = oam->sender = -1;
	sids_fini(&oam->sids);
}

/* False, with errno set, if it has failed. */
static bool listen_for(struct ospf6_sr *sr, const struct ospf6_oam_sids *sids)
{
	struct ospf6_oam *oam = sr->oam;

	oam->vrf_id = sr->ospf6->vrf_id;
	if (oam->listener < 0 && !ospf6_oam_open(oam->vrf_id, &oam->listener, &oam->sender))
		return false;
	if (!ospf6_oam_listen(oam->listener, sids))
		return false;

	event_add_read(master, read_probes, sr, oam->listener, &oam->t_read);
	return true;
}

static bool are_same(const struct in6_addr *a, const struct in6_addr *b)
{
	return darr_len(a) == darr_len(b) && (!a || !b || !memcmp(a, b, darr_len(a) * sizeof(*a)));
}

void ospf6_oam_reconcile(struct ospf6_sr *sr)
{
	struct ospf6_oam_sids sids = {};
	struct ospf6_local_sid *sid;
	struct ospf6_oam *oam;

	frr_each (ospf6_local_sids, &sr->sids->all, sid) {
		if (sr->config.oam && is_target(sid))
			darr_push(sids.targets, sid->sid.value);
		if (sr->config.oam && (is_target(sid) || decapsulates_to_us(sr, sid)))
			darr_push(sids.outers, sid->sid.value);
	}
	if (!sr->oam && !sids.outers)
		return;

	if (!sr->oam) {
		sr->oam = XCALLOC(MTYPE_OSPF6_SR, sizeof(*sr->oam));
		sr->oam->listener = sr->oam->sender = -1;
	}

	/* Closing a packet socket takes the kernel long, so it outlasts a moment without SIDs. */
	oam = sr->oam;
	if (!sr->config.oam || oam->vrf_id != sr->ospf6->vrf_id)
		close_sockets(oam);

	oam->error = 0;
	if ((!are_same(oam->sids.targets, sids.targets) ||
	     !are_same(oam->sids.outers, sids.outers)) &&
	    !listen_for(sr, &sids)) {
		oam->error = errno;
		close_sockets(oam);
		sids_fini(&sids);
	}
	sids_fini(&oam->sids);
	oam->sids = sids;
}

void ospf6_oam_stop(struct ospf6_sr *sr)
{
	if (sr->oam)
		close_sockets(sr->oam);
	XFREE(MTYPE_OSPF6_SR, sr->oam);
}
