// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An ABR with every feature on, inside a fuzz target.
 */

#include <zebra.h>

#include "lib/affinitymap.h"
#include "lib/buffer.h"
#include "lib/checksum.h"
#include "lib/debug.h"
#include "lib/ferr.h"
#include "lib/filter.h"
#include "lib/plist.h"
#include "lib/routemap.h"

#include "ospf6d/ospf6_message.h"
#include "ospf6d/ospf6_sr_hooks.h"
#include "ospf6d/ospf6_srv6.h"
#include "ospf6d/sid/label_blocks.h"
#include "router.h"

#define SEPARATOR "\nLSA"

/* The first octet of the LS age says how an LSA comes. */
#define NEIGHBOR_MASK 0x07
#define PAUSE_AFTER   0x08
#define FLUSHED	      0x10
#define AS_IT_IS      0x20 /* keeps its sequence number, and a length of any remainder */

#define NEIGHBOR_COUNT 5
#define LAN_INDEX      2

static const char *const configuration[] = {
	"configure terminal",
	"router ospf6",
	"ospf6 router-id 1.1.1.1",
	"timers throttle spf 10 10 10",
	"timers lsa min-arrival 0",
	"area 0.0.0.2 nssa",
	"area 0.0.0.1 range fd01::/16",
	"area 0.0.0.2 nssa range fd02::/16",
	"mpls-te export",
	"flex-algo 128",
	"advertise-definition",
	"affinity exclude-any red",
	"prefix-metric",
	"flex-algo 129",
	"segment-routing srv6",
	"locator main",
	"microloop-avoidance delay 500",
	"policy color 1 endpoint fd00:0:7::1",
	"binding-sid",
	"candidate-path preference 3 explicit fd00:0:3:: fd00:0:7::",
	"candidate-path preference 2 dynamic algorithm 128 exclude-node 2.2.2.2",
	"candidate-path preference 1 dynamic include-node 3.3.3.3",
	"policy color 2 endpoint 2001:db8::7",
	"candidate-path preference 1 dynamic exclude-any red max-metric delay 9000",
	"segment-routing mpls",
	"advertise-uninstalled-sids",
	"adjacency-sid per-algorithm",
};

static const char *const interface_lines[] = {
	"ipv6 ospf6 hello-interval 60000", "ipv6 ospf6 dead-interval 65000",
	"ipv6 ospf6 priority 0",	   "ipv6 ospf6 cost 10",
	"ipv6 ospf6 fast-reroute ti-lfa node-protection srlg-protection",
};

static const unsigned int areas[NEIGHBOR_COUNT] = { 0, 0, 0, 1, 2 };

static struct ospf6_neighbor *neighbors[NEIGHBOR_COUNT];
static struct ospf6 *instance;
static struct vty *vty;

char *router_command(const char *line)
{
	int status = cmd_execute(vty, line, NULL, 0);
	char *output = buffer_getstr(vty->obuf);

	buffer_reset(vty->obuf);
	assertf(status == CMD_SUCCESS, "%s: %s", line, output);
	return output;
}

static void configure(const char *format, ...) PRINTFRR(1, 2);

static void configure(const char *format, ...)
{
	char line[200], *output;
	va_list args;

	va_start(args, format);
	vsnprintfrr(line, sizeof(line), format, args);
	va_end(args);
	output = router_command(line);
	XFREE(MTYPE_TMP, output);
}

static void start_daemon(void)
{
	static const struct frr_yang_module_info *const modules[] = {
		&frr_filter_info, &frr_interface_info, &frr_route_map_info,
		&frr_vrf_info,	  &frr_ospf6_sr_info,  &frr_ospf6_sr_state_info,
	};

	master = event_master_create(NULL);
	zlog_aux_init("", ZLOG_DISABLED);
	cmd_init(1);
	vty_init(master, false);
	debug_init();
	log_ref_init();
	nb_init(master, modules, array_size(modules), false, false);

	ospf6_master_init(master);
	ospf6_vrf_init();
	access_list_init();
	prefix_list_init();
	ospf6_init(master);
	affinity_map_set("red", 0);
	ospf6_sr_init();

	vty = vty_new();
	vty->type = VTY_TERM;
	vty->vty_buf_threshold = SIZE_MAX;
	vty->node = ENABLE_NODE;
}

static void add_address(struct interface *ifp, const char *text)
{
	struct prefix address;

	str2prefix(text, &address);
	connected_add_by_prefix(ifp, &address, NULL);
}

static void add_link(unsigned int index)
{
	struct ospf6_neighbor *neighbor;
	struct interface *ifp;
	char text[40];

	snprintf(text, sizeof(text), "eth%u", index);
	ifp = if_get_by_name(text, VRF_DEFAULT, VRF_DEFAULT_NAME);
	if_set_index(ifp, index + 2);
	ifp->flags = IFF_UP | IFF_RUNNING | IFF_BROADCAST | IFF_MULTICAST;
	ifp->mtu = ifp->mtu6 = 9000;
	add_address(ifp, "fe80::1/64");
	snprintf(text, sizeof(text), "2001:db8:%u::1/64", index + 2);
	add_address(ifp, text);

	configure("interface %s", ifp->name);
	configure("ipv6 ospf6 network %s", index == LAN_INDEX ? "broadcast" : "point-to-point");
	for (size_t i = 0; i < array_size(interface_lines); i++)
		configure("%s", interface_lines[i]);
	configure("ipv6 ospf6 area 0.0.0.%u", areas[index]);
	world_run(100);

	neighbor = ospf6_neighbor_create(0x01010101 * (index + 2), ifp->info);
	neighbor->state = OSPF6_NEIGHBOR_FULL;
	neighbor->ifindex = 1;
	neighbor->priority = 1;
	neighbor->drouter = neighbor->router_id;
	neighbor->linklocal_addr = (struct in6_addr){ .s6_addr = { 0xfe, 0x80, [15] = index + 2 } };
	if (index == LAN_INDEX)
		dr_election(ifp->info);
	neighbor->ospf6_if->area->full_nbrs++;
	OSPF6_ROUTER_LSA_SCHEDULE(neighbor->ospf6_if->area);
	neighbors[index] = neighbor;
}

static void answer_for_zebra(struct ospf6_sr *sr)
{
	struct srv6_locator locator = { .name = "main",
					.block_bits_length = 32,
					.node_bits_length = 16,
					.function_bits_length = 16 };

	str2prefix_ipv6("fc00:0:1::/48", &locator.prefix);
	ospf6_srv6_locator_update(sr, &locator);
	for (int kind = 0; kind < OSPF6_BLOCK_COUNT; kind++)
		ospf6_mpls_block_answer(sr, &sr->config.mpls.blocks[kind]);
	sr->mpls->kernel_ready = true;
}

struct ospf6 *router(void)
{
	if (instance)
		return instance;

	start_daemon();
	for (size_t i = 0; i < array_size(configuration); i++)
		configure("%s", configuration[i]);
	instance = ospf6_lookup_by_vrf_name(VRF_DEFAULT_NAME);
	for (unsigned int index = 0; index < NEIGHBOR_COUNT; index++)
		add_link(index);
	configure("end");
	answer_for_zebra(instance->sr);
	router_settle();
	return instance;
}

/* As if the neighbors had acknowledged everything */
static void pause_for(unsigned int msec)
{
	struct ospf6_lsa *lsa, *next;

	world_run(msec);
	for (size_t i = 0; i < NEIGHBOR_COUNT; i++) {
		struct ospf6_interface *oi = neighbors[i]->ospf6_if;

		for (ALL_LSDB(neighbors[i]->retrans_list, lsa, next)) {
			ospf6_decrement_retrans_count(lsa);
			ospf6_lsdb_remove(lsa, neighbors[i]->retrans_list);
		}
		ospf6_fifo_flush(oi->obuf);
	}
}

void router_settle(void)
{
	for (int second = 0; second < 7; second++)
		pause_for(1000);
}

/* Unless the input says otherwise, each LSA is newer than the one that the router has. */
static void send_lsa(const uint8_t *data, size_t size)
{
	static uint32_t sequence = OSPF_INITIAL_SEQUENCE_NUMBER;
	static struct {
		struct ospf6_header header;
		uint32_t count;
		struct ospf6_lsa_header lsa;
		uint8_t body[8192];
	} packet;
	struct ospf6_neighbor *from = neighbors[(data[0] & NEIGHBOR_MASK) % NEIGHBOR_COUNT];
	size_t length = MIN(size, sizeof(packet.lsa) + sizeof(packet.body)) &
			(data[0] & AS_IT_IS ? ~0U : ~3U);
	size_t total = offsetof(typeof(packet), lsa) + length;
	struct ipv6_ph pseudo_header = { .src = from->linklocal_addr,
					 .ulpl = htonl(total),
					 .next_hdr = IPPROTO_OSPFIGP };

	packet.header = (struct ospf6_header){ .version = OSPFV3_VERSION,
					       .type = OSPF6_MESSAGE_TYPE_LSUPDATE,
					       .length = htons(total),
					       .router_id = from->router_id,
					       .area_id = from->ospf6_if->area->area_id };
	packet.count = htonl(1);
	memcpy((uint8_t *)&packet + offsetof(typeof(packet), lsa), data, length);
	packet.lsa.age = htons(data[0] & FLUSHED ? OSPF_LSA_MAXAGE : 1);
	if (!(data[0] & AS_IT_IS))
		packet.lsa.seqnum = htonl(++sequence);
	packet.lsa.length = htons(length);
	ospf6_lsa_checksum(&packet.lsa);
	packet.header.checksum = in_cksum_with_ph6(&pseudo_header, &packet, total);
	world_deliver(from, &packet, total);

	if (data[0] & PAUSE_AFTER)
		pause_for(300);
}

void router_feed(const uint8_t *data, size_t size)
{
	const uint8_t *end = data + size;

	router();
	while (data < end) {
		const uint8_t *next = memmem(data, end - data, SEPARATOR, strlen(SEPARATOR));
		size_t length = (next ? next : end) - data;

		if (length >= OSPF6_LSA_HEADER_SIZE)
			send_lsa(data, length);
		data = next ? next + strlen(SEPARATOR) : end;
	}
}

static void forget_others(struct ospf6_lsdb *lsdb)
{
	struct ospf6_lsa *lsa, *next;

	for (ALL_LSDB(lsdb, lsa, next)) {
		if (lsa->header->adv_router == instance->router_id)
			continue;
		ospf6_flood_clear(lsa);
		ospf6_lsa_expiry_stop(lsa);
		ospf6_lsdb_remove(lsa, lsdb);
	}
}

void router_forget(void)
{
	for (size_t i = 0; i < NEIGHBOR_COUNT; i++) {
		forget_others(neighbors[i]->ospf6_if->lsdb);
		forget_others(neighbors[i]->ospf6_if->area->lsdb);
	}
	forget_others(instance->lsdb);
	router_settle();
}
