// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The sockets on which probes to our SIDs come in, and their answers go out.
 */

#include <zebra.h>

#include "ospf6d/core/base.h"
#include "ospf6d/sid/oam_socket.h"

#ifdef GNU_LINUX

#include <linux/filter.h>
#include <net/ethernet.h>
#include <netinet/icmp6.h>
#include <netpacket/packet.h>

#include "lib/darr.h"
#include "lib/privs.h"

/* Offsets from the start of an IPv6 header */
#define NEXT_HEADER	  6
#define DESTINATION	  24
#define HEADER_SIZE	  40
#define SRH_NEXT_HEADER	  40
#define SRH_LENGTH	  41
#define SRH_SEGMENTS_LEFT 43

#define WORDS 4U

bool ospf6_oam_open(vrf_id_t vrf_id, int *listener, int *sender)
{
	struct icmp6_filter nothing;
	int on = 1, error = 0;

	/* With protocol 0, the listener gets nothing until it has its filter and is bound. */
	frr_with_privs (&ospf6d_privs) {
		*listener = vrf_socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0,
				       vrf_id, NULL);
		if (*listener >= 0)
			*sender = vrf_socket(AF_INET6, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC,
					     IPPROTO_ICMPV6, vrf_id, NULL);
		error = errno;
	}
	errno = error;
	if (*listener < 0 || *sender < 0)
		return false;

	/* The answers come from the SID, which is no address of ours. */
	ICMP6_FILTER_SETBLOCKALL(&nothing);
	return !setsockopt(*sender, IPPROTO_ICMPV6, ICMP6_FILTER, &nothing, sizeof(nothing)) &&
	       !setsockopt(*sender, IPPROTO_IPV6, IPV6_FREEBIND, &on, sizeof(on));
}

/* Drops a packet with segments left, and leaves in X where the innermost IPv6 header starts. */
static const struct sock_filter find_header[] = {
	BPF_STMT(BPF_LDX | BPF_IMM, HEADER_SIZE),
	BPF_STMT(BPF_LD | BPF_B | BPF_ABS, NEXT_HEADER),
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, IPPROTO_IPV6, 11, 0),
	BPF_STMT(BPF_LDX | BPF_IMM, 0),
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, IPPROTO_ROUTING, 0, 9),
	BPF_STMT(BPF_LD | BPF_B | BPF_ABS, SRH_SEGMENTS_LEFT),
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0, 1, 0),
	BPF_STMT(BPF_RET | BPF_K, 0),
	BPF_STMT(BPF_LD | BPF_B | BPF_ABS, SRH_NEXT_HEADER),
	BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, IPPROTO_IPV6, 0, 4),
	BPF_STMT(BPF_LD | BPF_B | BPF_ABS, SRH_LENGTH),
	BPF_STMT(BPF_ALU | BPF_LSH | BPF_K, 3),
	BPF_STMT(BPF_ALU | BPF_ADD | BPF_K, HEADER_SIZE + 8),
	BPF_STMT(BPF_MISC | BPF_TAX, 0),
};

#define ADD(program, ...) (*darr_append(*(program)) = (struct sock_filter)__VA_ARGS__)

/* Drops a packet whose destination, loaded in that mode, is none of these. */
static void add_match(struct sock_filter **program, uint16_t mode, const struct in6_addr *list)
{
	/* The routers' SIDs mostly begin alike. */
	static const unsigned int order[WORDS] = { 1, 2, 0, 3 };
	const uint32_t each = 2 * WORDS + 1, count = darr_len(list);

	for (unsigned int i = 0; i < WORDS; i++) {
		ADD(program, BPF_STMT(BPF_LD | BPF_W | mode, DESTINATION + 4 * i));
		ADD(program, BPF_STMT(BPF_ST, i));
	}
	for (uint32_t at = 0; at < count; at++) {
		for (unsigned int i = 0; i < WORDS; i++) {
			ADD(program, BPF_STMT(BPF_LD | BPF_MEM, order[i]));
			ADD(program, BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K,
					      ntohl(list[at].s6_addr32[order[i]]), 0,
					      2 * (WORDS - i) - 1));
		}
		ADD(program, BPF_STMT(BPF_JMP | BPF_JA, (count - at - 1) * each + 1));
	}
	ADD(program, BPF_STMT(BPF_RET | BPF_K, 0));
}

bool ospf6_oam_listen(int listener, const struct ospf6_oam_sids *sids)
{
	struct sockaddr_ll ipv6 = { .sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_IPV6) };
	struct sock_filter *program = NULL;
	struct sock_fprog filter;
	int error = 0;

	add_match(&program, BPF_ABS, sids->outers);
	for (size_t i = 0; i < array_size(find_header); i++)
		darr_push(program, find_header[i]);
	add_match(&program, BPF_IND, sids->targets);
	ADD(&program, BPF_STMT(BPF_RET | BPF_K, UINT32_MAX));

	filter = (struct sock_fprog){ MIN(darr_len(program), BPF_MAXINSNS + 1U), program };
	if (setsockopt(listener, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter)) ||
	    bind(listener, (struct sockaddr *)&ipv6, sizeof(ipv6)))
		error = errno;
	darr_free(program);
	errno = error;
	return !error;
}

ssize_t ospf6_oam_receive(int listener, uint8_t *buffer, size_t size, ifindex_t *ifindex)
{
	struct sockaddr_ll from = {};
	socklen_t from_size = sizeof(from);
	ssize_t length = recvfrom(listener, buffer, size, 0, (struct sockaddr *)&from, &from_size);

	*ifindex = from.sll_pkttype == PACKET_HOST ? from.sll_ifindex : 0;
	return length;
}

bool ospf6_oam_send(int sender, const struct ospf6_probe *probe)
{
	struct sockaddr_in6 to = { .sin6_family = AF_INET6, .sin6_addr = probe->source };
	struct in6_pktinfo from = { .ipi6_addr = probe->target };
	struct iovec parts[] = { { (void *)probe->header, sizeof(probe->header) },
				 { (void *)probe->body.data, probe->body.length } };
	union {
		struct cmsghdr header;
		uint8_t room[CMSG_SPACE(sizeof(from))];
	} control = { .header = { .cmsg_len = CMSG_LEN(sizeof(from)),
				  .cmsg_level = IPPROTO_IPV6,
				  .cmsg_type = IPV6_PKTINFO } };
	struct msghdr message = { .msg_name = &to,
				  .msg_namelen = sizeof(to),
				  .msg_iov = parts,
				  .msg_iovlen = array_size(parts),
				  .msg_control = &control,
				  .msg_controllen = sizeof(control) };

	memcpy(CMSG_DATA(&control.header), &from, sizeof(from));
	return sendmsg(sender, &message, 0) >= 0;
}

#else /* GNU_LINUX */

bool ospf6_oam_open(vrf_id_t vrf_id, int *listener, int *sender)
{
	errno = ENOTSUP;
	return false;
}

bool ospf6_oam_listen(int listener, const struct ospf6_oam_sids *sids)
{
	return false;
}

ssize_t ospf6_oam_receive(int listener, uint8_t *buffer, size_t size, ifindex_t *ifindex)
{
	return -1;
}

bool ospf6_oam_send(int sender, const struct ospf6_probe *probe)
{
	return false;
}

#endif /* GNU_LINUX */
