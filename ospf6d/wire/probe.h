// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A ping or a traceroute to a SID (RFC 9259 section 2.2), and its answer.
 */

#ifndef OSPF6_WIRE_PROBE_H
#define OSPF6_WIRE_PROBE_H

#include "ospf6d/wire/tlv.h"

/* An ICMPv6 error has to fit the least MTU (RFC 4443 section 2.4). */
#define OSPF6_PROBE_QUOTE_MAX (1280U - 40 - OSPF6_ICMP_HEADER_SIZE)
#define OSPF6_ICMP_HEADER_SIZE 8U

/* It points into the packet. */
struct ospf6_probe {
	struct in6_addr source;
	struct in6_addr target;

	/* The destination of the outermost header, which is the target unless there are two */
	struct in6_addr outer;

	/* The ICMPv6 message that answers it, but for the checksum */
	uint8_t header[OSPF6_ICMP_HEADER_SIZE];
	struct ospf6_bytes body;
};

/*
 * True for an Echo Request or a UDP packet that has no segment left, in at most one more IPv6
 * header of that kind. A source that cannot be answered makes it false too.
 */
extern bool ospf6_probe_decode(struct ospf6_bytes packet, struct ospf6_probe *probe);

#endif /* OSPF6_WIRE_PROBE_H */
