// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The counters that Linux keeps for a SID's route.
 */

#include <zebra.h>

/* Before lib/vrf.h, which defines what it misses of these */
#ifdef HAVE_NETLINK
#include <linux/lwtunnel.h>
#include <linux/nexthop.h>
#include <linux/rtnetlink.h>
#include <linux/seg6_local.h>
#endif

#include "lib/privs.h"

#include "ospf6d/fib/kernel_counters.h"
#include "ospf6d/wire/tlv.h"

#ifdef HAVE_NETLINK

union netlink_message {
	struct nlmsghdr header;
	uint8_t bytes[4096];
};

/* The value of an attribute; empty if it is not there */
static struct ospf6_bytes attribute(struct ospf6_bytes rest, uint16_t type)
{
	struct rtattr head;

	while (rest.length >= sizeof(head)) {
		ospf6_bytes_get(&rest, &head, sizeof(head));
		if (head.rta_len < sizeof(head) || head.rta_len - sizeof(head) > rest.length)
			break;
		if ((head.rta_type & NLA_TYPE_MASK) == type)
			return (struct ospf6_bytes){ rest.data, head.rta_len - sizeof(head) };
		ospf6_bytes_skip(&rest, RTA_ALIGN(head.rta_len) - sizeof(head));
	}
	return (struct ospf6_bytes){};
}

/* 0 if it is not there */
static void read_attribute(struct ospf6_bytes all, uint16_t type, void *value, size_t size)
{
	struct ospf6_bytes found = attribute(all, type);

	memset(value, 0, size);
	if (found.length == size)
		memcpy(value, found.data, size);
}

static void begin(union netlink_message *message, uint16_t type, const void *fixed, size_t size)
{
	message->header = (struct nlmsghdr){ .nlmsg_len = NLMSG_SPACE(size),
					     .nlmsg_type = type,
					     .nlmsg_flags = NLM_F_REQUEST };
	memcpy(NLMSG_DATA(&message->header), fixed, size);
}

/* The size is a multiple of 4. */
static void add_attribute(union netlink_message *message, uint16_t type, const void *value,
			  size_t size)
{
	struct rtattr head = { RTA_LENGTH(size), type };
	uint8_t *end = &message->bytes[message->header.nlmsg_len];

	memcpy(end, &head, sizeof(head));
	memcpy(end + sizeof(head), value, size);
	message->header.nlmsg_len += head.rta_len;
}

/* The answer takes the request's place. The kernel has it ready when the request is sent. */
static struct ospf6_bytes ask(int socket, union netlink_message *message)
{
	ssize_t length = send(socket, message, message->header.nlmsg_len, 0);

	if (length > 0)
		length = recv(socket, message, sizeof(*message), MSG_DONTWAIT);
	if (length < NLMSG_HDRLEN || message->header.nlmsg_type == NLMSG_ERROR)
		return (struct ospf6_bytes){};
	return (struct ospf6_bytes){ NLMSG_DATA(&message->header), length - NLMSG_HDRLEN };
}

/* Linux looks up an address, so a longer prefix may hide the route. */
static struct ospf6_bytes get_route(int socket, vrf_id_t vrf_id, const struct prefix_ipv6 *prefix,
				    union netlink_message *message)
{
	struct rtmsg fixed = { .rtm_family = AF_INET6,
			       .rtm_dst_len = IPV6_MAX_BITLEN,
			       .rtm_flags = RTM_F_FIB_MATCH };
	struct ospf6_bytes answer;

	begin(message, RTM_GETROUTE, &fixed, sizeof(fixed));
	add_attribute(message, RTA_DST, &prefix->prefix, sizeof(prefix->prefix));
	if (vrf_id != VRF_DEFAULT && !vrf_is_backend_netns())
		add_attribute(message, RTA_OIF, &vrf_id, sizeof(vrf_id));

	answer = ask(socket, message);
	ospf6_bytes_get(&answer, &fixed, sizeof(fixed));
	return fixed.rtm_dst_len == prefix->prefixlen ? answer : (struct ospf6_bytes){};
}

static struct ospf6_bytes get_object(int socket, uint32_t id, union netlink_message *message)
{
	struct nhmsg fixed = {};
	struct ospf6_bytes answer;

	begin(message, RTM_GETNEXTHOP, &fixed, sizeof(fixed));
	add_attribute(message, NHA_ID, &id, sizeof(id));
	answer = ask(socket, message);
	ospf6_bytes_skip(&answer, sizeof(fixed));
	return answer;
}

static bool read_encapsulation(struct ospf6_bytes all, uint16_t type_key, uint16_t key,
			       struct ospf6_traffic *traffic)
{
	struct ospf6_bytes counters = attribute(attribute(all, key), SEG6_LOCAL_COUNTERS);
	uint16_t type;

	read_attribute(all, type_key, &type, sizeof(type));
	read_attribute(counters, SEG6_LOCAL_CNT_PACKETS, &traffic->packets, sizeof(uint64_t));
	read_attribute(counters, SEG6_LOCAL_CNT_BYTES, &traffic->bytes, sizeof(uint64_t));
	read_attribute(counters, SEG6_LOCAL_CNT_ERRORS, &traffic->errors, sizeof(uint64_t));
	return type == LWTUNNEL_ENCAP_SEG6_LOCAL && counters.length;
}

static struct prefix_ipv6 with_last_address(struct prefix_ipv6 prefix)
{
	struct in6_addr mask;

	masklen2ip6(prefix.prefixlen, &mask);
	for (size_t i = 0; i < sizeof(mask.s6_addr); i++)
		prefix.prefix.s6_addr[i] |= ~mask.s6_addr[i];
	return prefix;
}

static int open_socket(vrf_id_t vrf_id)
{
	int fd = -1;

	if (!vrf_is_backend_netns())
		return socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);

	frr_with_privs (&ospf6d_privs) {
		fd = vrf_socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE, vrf_id, NULL);
	}
	return fd;
}

bool ospf6_kernel_counters_read(vrf_id_t vrf_id, const struct prefix_ipv6 *prefix,
				struct ospf6_kernel_counters *counters)
{
	const struct prefix_ipv6 last = with_last_address(*prefix);
	int fd = open_socket(vrf_id);
	struct ospf6_bytes route;
	union netlink_message message;
	bool is_found;

	if (fd < 0)
		return false;

	route = get_route(fd, vrf_id, prefix, &message);
	if (!route.length)
		route = get_route(fd, vrf_id, &last, &message);
	read_attribute(route, RTA_NH_ID, &counters->object, sizeof(counters->object));
	if (counters->object)
		is_found = read_encapsulation(get_object(fd, counters->object, &message),
					      NHA_ENCAP_TYPE, NHA_ENCAP, &counters->traffic);
	else
		is_found = read_encapsulation(route, RTA_ENCAP_TYPE, RTA_ENCAP, &counters->traffic);
	close(fd);
	return is_found;
}

#else /* HAVE_NETLINK */

bool ospf6_kernel_counters_read(vrf_id_t vrf_id, const struct prefix_ipv6 *prefix,
				struct ospf6_kernel_counters *counters)
{
	return false;
}

#endif /* HAVE_NETLINK */
