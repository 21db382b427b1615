// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A ping or a traceroute to a SID (RFC 9259 section 2.2), and its answer.
 *
 * Checksums are not verified. A ping to a container of uSIDs has one for the address that it was
 * sent to, and that address has been shifted since (RFC 9800 section 6.5).
 */

#include <zebra.h>

#include <netinet/icmp6.h>

#include "ospf6d/wire/probe.h"

#define IPV6_HEADER_SIZE 40U
#define UDP_HEADER_SIZE	 8U
#define SRH_ROUTING_TYPE 4

/* Leaves "bytes" with the upper layer, and "whole" with the packet up to its stated length. */
static bool read_headers(struct ospf6_bytes *bytes, struct ospf6_probe *probe,
			 struct ospf6_bytes *whole, uint8_t *next)
{
	size_t length;

	*whole = *bytes;
	if (bytes->length < IPV6_HEADER_SIZE || ospf6_bytes_get32(bytes) >> 28 != 6)
		return false;

	length = ospf6_bytes_get16(bytes);
	*next = ospf6_bytes_get8(bytes);
	ospf6_bytes_skip(bytes, 1);
	ospf6_bytes_get(bytes, &probe->source, sizeof(probe->source));
	ospf6_bytes_get(bytes, &probe->target, sizeof(probe->target));
	if (length > bytes->length)
		return false;

	bytes->length = length;
	whole->length = IPV6_HEADER_SIZE + length;
	if (*next != IPPROTO_ROUTING)
		return true;

	/* RFC 8754 section 2. The length leaves out the first 8 octets. */
	*next = ospf6_bytes_get8(bytes);
	length = 8U * ospf6_bytes_get8(bytes) + 4;
	if (ospf6_bytes_get8(bytes) != SRH_ROUTING_TYPE || ospf6_bytes_get8(bytes) ||
	    length > bytes->length)
		return false;

	ospf6_bytes_skip(bytes, length);
	return true;
}

static bool can_be_answered(const struct in6_addr *source)
{
	return !IN6_IS_ADDR_UNSPECIFIED(source) && !IN6_IS_ADDR_LOOPBACK(source) &&
	       !IN6_IS_ADDR_MULTICAST(source) && !IN6_IS_ADDR_LINKLOCAL(source) &&
	       !IN6_IS_ADDR_V4MAPPED(source);
}

/* RFC 4443 sections 4.1 and 4.2 */
static bool answer_echo(struct ospf6_bytes message, struct ospf6_probe *probe)
{
	if (message.length < sizeof(probe->header))
		return false;

	ospf6_bytes_get(&message, probe->header, sizeof(probe->header));
	if (probe->header[0] != ICMP6_ECHO_REQUEST || probe->header[1])
		return false;

	probe->header[0] = ICMP6_ECHO_REPLY;
	probe->header[2] = probe->header[3] = 0;
	probe->body = message;
	return true;
}

/* RFC 4443 section 3.1 */
static void answer_udp(struct ospf6_bytes whole, struct ospf6_probe *probe)
{
	probe->header[0] = ICMP6_DST_UNREACH;
	probe->header[1] = ICMP6_DST_UNREACH_NOPORT;
	probe->body = whole;
	if (whole.length > OSPF6_PROBE_QUOTE_MAX)
		probe->body.length = OSPF6_PROBE_QUOTE_MAX;
}

bool ospf6_probe_decode(struct ospf6_bytes packet, struct ospf6_probe *probe)
{
	struct ospf6_bytes whole;
	uint8_t next;

	memset(probe, 0, sizeof(*probe));
	if (!read_headers(&packet, probe, &whole, &next))
		return false;

	probe->outer = probe->target;
	if (next == IPPROTO_IPV6 && !read_headers(&packet, probe, &whole, &next))
		return false;
	if (!can_be_answered(&probe->source))
		return false;
	if (next == IPPROTO_ICMPV6)
		return answer_echo(packet, probe);
	if (next != IPPROTO_UDP || packet.length < UDP_HEADER_SIZE)
		return false;

	answer_udp(whole, probe);
	return true;
}
