// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Measuring the delay of an interface's links. It needs no segment routing.
 *
 * The kernel stamps each probe and each reply. So nothing waits for a reply: a timer collects
 * what has come, reviews what the links advertise, and sends the probes that are due.
 */

#include <zebra.h>

#include "ospf6d/core/history.h"
#include "ospf6d/link/delay.h"
#include "ospf6d/link/stamp_socket.h"
#include "ospf6d/wire/codepoints.h"

DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_DELAY, "OSPF6 delay measurement");

#define TICK_MAX_MSEC 1000
#define REOPEN_MSEC   5000
#define CONNECT_MSEC  30000

/* What a tick reads beyond a few packets for each session. The kernel drops the rest of a flood. */
#define SPARE_READS 512U

int64_t ospf6_delay_now(void)
{
	struct timeval now;

	monotime(&now);
	return now.tv_sec * 1000LL + now.tv_usec / 1000;
}

static void close_sender(struct ospf6_measurement *measurement)
{
	if (measurement->sender >= 0)
		close(measurement->sender);
	measurement->sender = -1;
	measurement->next_open = measurement->next_connect = 0;
}

static void close_sockets(struct ospf6_measurement *measurement)
{
	ospf6_reflector_close(&measurement->reflector);
	close_sender(measurement);
}

/*
 * Linux looks through the link-local routes of all interfaces for each packet, unless the socket
 * is connected and still has its route. Should connecting fail, probes only cost more.
 */
static void follow_peer(struct ospf6_measurement *measurement, int64_t now)
{
	const struct ospf6_interface *oi = measurement->oi;
	bool has_one = oi->type == OSPF_IFTYPE_POINTOPOINT && darr_len(measurement->sessions) == 1;
	const struct in6_addr *peer = has_one ? &measurement->sessions[0]->address : &in6addr_any;

	if (!IPV6_ADDR_SAME(peer, &measurement->sender_peer)) {
		close_sender(measurement);
		ospf6_reflector_narrow(&measurement->reflector, NULL);
	}
	measurement->sender_peer = *peer;
	if (!has_one || measurement->sender < 0 || now < measurement->next_connect)
		return;

	measurement->next_connect = now + CONNECT_MSEC;
	ospf6_stamp_connect(measurement->sender, oi->interface, peer);
	ospf6_reflector_narrow(&measurement->reflector, peer);
	measurement->next_open = 0;
}

static void follow_sockets(struct ospf6_measurement *measurement, int64_t now)
{
	const struct ospf6_interface *oi = measurement->oi;
	struct ospf6_reflector *reflector = &measurement->reflector;

	if (!oi->linklocal_addr)
		return;
	if (!IPV6_ADDR_SAME(oi->linklocal_addr, &measurement->address) ||
	    reflector->port != oi->sr_config.delay.reflector_port)
		close_sockets(measurement);
	if (now < measurement->next_open)
		return;

	measurement->next_open = now + REOPEN_MSEC;
	measurement->address = *oi->linklocal_addr;
	if (reflector->socket.fd < 0)
		ospf6_reflector_open(reflector, oi->sr_config.delay.reflector_port);
	if (measurement->sender < 0) {
		measurement->sender = ospf6_stamp_open(oi->interface, oi->linklocal_addr, 0);
		measurement->sender_error = measurement->sender < 0 ? errno : 0;
	}
}

/* Where the neighbor's session is, or belongs */
static size_t place_of(const struct ospf6_measurement *measurement, in_addr_t neighbor)
{
	size_t place = 0;

	while (place < darr_len(measurement->sessions) &&
	       ntohl(measurement->sessions[place]->neighbor) < ntohl(neighbor))
		place++;
	return place;
}

static struct ospf6_session *session_of(const struct ospf6_measurement *measurement,
					in_addr_t neighbor)
{
	size_t place = place_of(measurement, neighbor);

	if (place < darr_len(measurement->sessions) &&
	    measurement->sessions[place]->neighbor == neighbor)
		return measurement->sessions[place];
	return NULL;
}

static void follow_neighbor(struct ospf6_measurement *measurement,
			    const struct ospf6_neighbor *neighbor)
{
	struct ospf6_session *session = session_of(measurement, neighbor->router_id);
	size_t place = place_of(measurement, neighbor->router_id);

	if (neighbor->state >= OSPF6_NEIGHBOR_TWOWAY ||
	    (neighbor->state > OSPF6_NEIGHBOR_DOWN && OSPF6_GR_IS_ACTIVE_HELPER(neighbor))) {
		if (!session) {
			session = XCALLOC(MTYPE_OSPF6_DELAY, sizeof(*session));
			*darr_insert(measurement->sessions, place) = session;
		}
		session->neighbor = neighbor->router_id;
		session->address = neighbor->linklocal_addr;
	} else if (session) {
		darr_remove(measurement->sessions, place);
		XFREE(MTYPE_OSPF6_DELAY, session);
	}
	if (!darr_len(measurement->sessions))
		measurement->of_lan = (struct ospf6_delay_filter){};
}

static void take_departure(struct ospf6_measurement *measurement,
			   const struct ospf6_stamp_packet *packet)
{
	struct ospf6_bytes probe = { packet->data, packet->length };
	struct ospf6_stamp_id id;

	ospf6_bytes_skip(&probe, probe.length - OSPF6_STAMP_SIZE);
	id = ospf6_stamp_decode_probe(probe);
	for (size_t i = 0; i < darr_len(measurement->sessions); i++)
		if (ospf6_session_note_departure(measurement->sessions[i], id, packet->nsec))
			return;
}

static void take_reply(struct ospf6_measurement *measurement, const struct ospf6_stamp_packet *packet)
{
	enum ospf6_session_reply outcome = OSPF6_REPLY_UNMATCHED;
	struct ospf6_stamp_reply reply;
	bool is_reply = ospf6_stamp_decode_reply((struct ospf6_bytes){ packet->data, packet->length },
						 &reply);

	for (size_t i = 0; i < darr_len(measurement->sessions); i++) {
		struct ospf6_session *session = measurement->sessions[i];

		if (is_reply && outcome == OSPF6_REPLY_UNMATCHED &&
		    IPV6_ADDR_SAME(&session->address, &packet->peer.sin6_addr))
			outcome = ospf6_session_take_reply(session, &reply, ospf6_delay_now(),
							   packet->nsec);
	}

	measurement->unmatched_replies += outcome == OSPF6_REPLY_UNMATCHED;
	measurement->replies_with_bad_times += outcome == OSPF6_REPLY_BAD_TIMES;
	if (outcome != OSPF6_REPLY_SAMPLED)
		ospf6_sr_debug("ignoring a STAMP reply from %pI6 on %s: %s", &packet->peer.sin6_addr,
			       measurement->oi->interface->name,
			       outcome == OSPF6_REPLY_UNMATCHED ? "it matches no probe"
								: "its times are impossible");
}

static void drain(struct ospf6_measurement *measurement,
		  size_t (*read_batch)(int fd, struct ospf6_stamp_packet *packets),
		  void (*take)(struct ospf6_measurement *, const struct ospf6_stamp_packet *))
{
	size_t most = SPARE_READS + 4 * darr_len(measurement->sessions), count = OSPF6_STAMP_BATCH;
	struct ospf6_stamp_packet packets[OSPF6_STAMP_BATCH];

	for (size_t taken = 0; count == OSPF6_STAMP_BATCH && taken < most; taken += count) {
		count = read_batch(measurement->sender, packets);
		for (size_t i = 0; i < count; i++)
			take(measurement, &packets[i]);
	}
}

/* "session" is NULL for a LAN. */
static void announce(const struct ospf6_interface *oi, const struct ospf6_session *session,
		     const struct ospf6_delay_filter *filter, enum ospf6_delay_news news)
{
	static const char *const reasons[] = { [OSPF6_DELAY_FIRST] = "first",
					       [OSPF6_DELAY_PERIODIC] = "periodic",
					       [OSPF6_DELAY_ACCELERATED] = "accelerated" };
	struct ospf6_delay delay = ospf6_delay_filter_output(filter, &oi->sr_config.delay);
	struct ospf6_sr *sr = oi->area->ospf6->sr;
	char to[sizeof(" to 255.255.255.255")] = "";
	json_object *entry;

	if (!news || !sr)
		return;

	if (session)
		snprintfrr(to, sizeof(to), " to %pI4", &session->neighbor);
	entry = ospf6_history_log(sr, OSPF6_HISTORY_DELAY, "%s%s takes %u us%s (%s)",
				  oi->interface->name, to, delay.minimum,
				  filter->is_anomalous ? ", which is anomalous" : "", reasons[news]);
	json_object_string_add(entry, "interface", oi->interface->name);
	json_object_int_add(entry, "minimumDelay", delay.minimum);
	json_object_string_add(entry, "reason", reasons[news]);
	ospf6_sr_schedule(sr, OSPF6_SR_LSAS);
}

static void review(struct ospf6_measurement *measurement, int64_t now)
{
	const struct ospf6_interface *oi = measurement->oi;
	struct ospf6_delay_samples **of_lan = NULL;

	for (size_t i = 0; i < darr_len(measurement->sessions); i++) {
		struct ospf6_session *session = measurement->sessions[i];
		struct ospf6_delay_samples *samples = &session->samples;

		if (oi->type == OSPF_IFTYPE_BROADCAST)
			darr_push(of_lan, samples);
		else
			announce(oi, session, &session->filter,
				 ospf6_delay_filter_review(&session->filter, &oi->sr_config.delay,
							   &samples, 1, now));
	}
	if (of_lan)
		announce(oi, NULL, &measurement->of_lan,
			 ospf6_delay_filter_review(&measurement->of_lan, &oi->sr_config.delay, of_lan,
						   darr_len(of_lan), now));
	darr_free(of_lan);
}

/* Returns when the next is due. One that the kernel refuses counts as lost. */
static int64_t send_probe(struct ospf6_measurement *measurement, struct ospf6_session *session,
			  int64_t now)
{
	const struct ospf6_delay_config *config = &measurement->oi->sr_config.delay;
	struct sockaddr_in6 peer = { .sin6_family = AF_INET6,
				     .sin6_port = htons(config->port),
				     .sin6_addr = session->address,
				     .sin6_scope_id = measurement->oi->interface->ifindex };
	uint8_t packet[OSPF6_STAMP_SIZE];

	if (now >= ospf6_session_next_probe(session, config->probe_msec)) {
		ospf6_session_probe(session, now, ospf6_stamp_clock(), packet);
		ospf6_stamp_send(measurement->sender, &peer, packet, sizeof(packet));
	}
	return ospf6_session_next_probe(session, config->probe_msec);
}

static void tick(struct event *event)
{
	struct ospf6_measurement *measurement = EVENT_ARG(event);
	int64_t now = ospf6_delay_now(), next = (now / TICK_MAX_MSEC + 1) * TICK_MAX_MSEC;

	follow_peer(measurement, now);
	follow_sockets(measurement, now);
	if (measurement->sender >= 0) {
		drain(measurement, ospf6_stamp_departures, take_departure);
		drain(measurement, ospf6_stamp_receive, take_reply);
	}
	review(measurement, now);
	for (size_t i = 0; measurement->sender >= 0 && i < darr_len(measurement->sessions); i++)
		next = MIN(next, send_probe(measurement, measurement->sessions[i], now));
	event_add_timer_msec(master, tick, measurement, next - now, &measurement->t_tick);
}

static void tick_soon(struct ospf6_measurement *measurement)
{
	event_cancel(&measurement->t_tick);
	event_add_timer_msec(master, tick, measurement, 0, &measurement->t_tick);
}

static void start(struct ospf6_interface *oi)
{
	struct ospf6_measurement *measurement = XCALLOC(MTYPE_OSPF6_DELAY, sizeof(*measurement));
	struct ospf6_neighbor *neighbor;
	struct listnode *node;

	oi->measurement = measurement;
	measurement->oi = measurement->reflector.oi = oi;
	measurement->sender = measurement->reflector.socket.fd = -1;
	for (ALL_LIST_ELEMENTS_RO(oi->neighbor_list, node, neighbor))
		follow_neighbor(measurement, neighbor);
	for (size_t i = 0; i < darr_len(measurement->sessions); i++)
		measurement->sessions[i]->filter.was_in_service = true;
	measurement->of_lan.was_in_service = darr_len(measurement->sessions);
}

static void stop(struct ospf6_interface *oi)
{
	struct ospf6_measurement *measurement = oi->measurement;

	event_cancel(&measurement->t_tick);
	close_sockets(measurement);
	for (size_t i = 0; i < darr_len(measurement->sessions); i++)
		XFREE(MTYPE_OSPF6_DELAY, measurement->sessions[i]);
	darr_free(measurement->sessions);
	XFREE(MTYPE_OSPF6_DELAY, oi->measurement);
}

void ospf6_delay_follow_interface(struct ospf6_interface *oi)
{
	bool is_wanted = oi->sr_config.delay.enabled && oi->area &&
			 oi->state > OSPF6_INTERFACE_DOWN && !if_is_loopback(oi->interface);

	if (is_wanted && !oi->measurement)
		start(oi);
	else if (!is_wanted && oi->measurement)
		stop(oi);
	if (oi->measurement)
		tick_soon(oi->measurement);
}

void ospf6_delay_follow_neighbor(const struct ospf6_neighbor *neighbor)
{
	struct ospf6_measurement *measurement = neighbor->ospf6_if->measurement;

	if (!measurement)
		return;

	follow_neighbor(measurement, neighbor);
	tick_soon(measurement);
}

struct ospf6_delay_filter *ospf6_delay_filter_of(struct ospf6_measurement *measurement,
						 in_addr_t neighbor)
{
	struct ospf6_session *session;

	if (measurement->oi->type == OSPF_IFTYPE_BROADCAST)
		return &measurement->of_lan;

	session = session_of(measurement, neighbor);
	return session ? &session->filter : NULL;
}

/*
 * A new link without a value has the greatest delay. With none, a plane that minimizes delay could not
 * even fall back on it, and one with a maximum would use it until it turns out too slow. A link
 * that is in service stays as it is.
 */
void ospf6_delay_describe(struct ospf6_interface *oi, in_addr_t neighbor, struct ospf6_asla *asla)
{
	const struct ospf6_delay_config *config = &oi->sr_config.delay;
	const struct ospf6_delay_filter *filter;
	struct ospf6_delay delay;

	if (!oi->measurement)
		return;

	filter = ospf6_delay_filter_of(oi->measurement, neighbor);
	if (!filter || !filter->has_value) {
		asla->has_delay = !config->omit_min_max && !(filter && filter->was_in_service);
		asla->minimum_delay = asla->maximum_delay = OSPF6_DELAY_MASK;
		return;
	}

	delay = ospf6_delay_filter_output(filter, config);
	asla->has_delay = !config->omit_min_max;
	asla->has_average_delay = !config->omit_average;
	asla->has_delay_variation = !config->omit_variation;
	asla->is_anomalous = filter->is_anomalous && config->anomaly_upper;
	asla->minimum_delay = delay.minimum;
	asla->average_delay = delay.average;
	asla->maximum_delay = delay.maximum;
	asla->delay_variation = delay.variation;
}

void ospf6_delay_adopt(struct ospf6_interface *oi, in_addr_t neighbor, const struct ospf6_asla *asla)
{
	int64_t interval_ends = ospf6_delay_now() + oi->sr_config.delay.advertise_seconds * 1000LL;
	uint32_t minimum = asla->has_delay ? asla->minimum_delay : asla->average_delay;
	struct ospf6_delay_filter *filter = NULL;

	if (oi->measurement && minimum && minimum != OSPF6_DELAY_MASK)
		filter = ospf6_delay_filter_of(oi->measurement, neighbor);
	if (!filter)
		return;

	/* The slowest neighbor on a LAN may come back only with its next Hello. */
	*filter = (struct ospf6_delay_filter){
		.has_value = true,
		.is_anomalous = asla->is_anomalous,
		.value = { minimum, MAX(asla->average_delay, minimum),
			   MAX(asla->maximum_delay, minimum), asla->delay_variation },
		.jitter = asla->delay_variation,
		.interval_ends = interval_ends,
		.hold_ends = interval_ends,
	};
}

struct ospf6_measurement *ospf6_measurement_next(const struct ospf6 *ospf6, ifindex_t after)
{
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi, *next = NULL;
	struct ospf6_area *area;

	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			if (oi->measurement && oi->interface->ifindex > after &&
			    (!next || oi->interface->ifindex < next->interface->ifindex))
				next = oi;
	return next ? next->measurement : NULL;
}
