// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The UDP sockets of STAMP, with the kernel's timestamps.
 */

#include <zebra.h>

#include "ospf6d/core/base.h"
#include "ospf6d/link/stamp_socket.h"

static int64_t nsec_of(const struct timespec *time)
{
	return time->tv_sec * 1000000000LL + time->tv_nsec;
}

int64_t ospf6_stamp_clock(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return nsec_of(&now);
}

bool ospf6_stamp_connect(int fd, const struct interface *ifp, const struct in6_addr *peer)
{
	struct sockaddr_in6 any_port = { .sin6_family = AF_INET6,
					 .sin6_addr = *peer,
					 .sin6_scope_id = ifp->ifindex };

	return !connect(fd, (struct sockaddr *)&any_port, sizeof(any_port));
}

bool ospf6_stamp_send(int fd, const struct sockaddr_in6 *peer, const uint8_t *data, size_t length)
{
	return sendto(fd, data, length, 0, (const struct sockaddr *)peer, sizeof(*peer)) >= 0;
}

#ifdef GNU_LINUX

#include <linux/net_tstamp.h>
#include <sys/resource.h>

#include "lib/libfrr.h"
#include "lib/privs.h"

/* For vtysh, the log and the state file, however many links are measured */
#define SPARE_DESCRIPTORS 64

/* A sender's holds a probe and a reply for each neighbor on a LAN. */
#define SENDER_BUFFER (1 << 20)

static bool set_option(int fd, int level, int name, int value)
{
	return !setsockopt(fd, level, name, &value, sizeof(value));
}

/*
 * A probe is stamped before it enters the interface's queue, as a reply is by any reflector, so
 * both directions count alike. Its class is that of OSPF's own packets.
 */
static bool set_options(int fd, bool is_sender)
{
	int stamps = SOF_TIMESTAMPING_SOFTWARE | SOF_TIMESTAMPING_RX_SOFTWARE |
		     (is_sender ? SOF_TIMESTAMPING_TX_SCHED : 0);

	return set_option(fd, SOL_SOCKET, SO_TIMESTAMPING, stamps) &&
	       set_option(fd, IPPROTO_IPV6, IPV6_TCLASS, IPTOS_PREC_INTERNETCONTROL) &&
	       set_option(fd, IPPROTO_IPV6, IPV6_UNICAST_HOPS, UINT8_MAX) &&
	       set_option(fd, IPPROTO_IPV6, IPV6_FREEBIND, true) &&
	       (is_sender ? set_option(fd, SOL_SOCKET, SO_RCVBUF, SENDER_BUFFER)
			  : set_option(fd, IPPROTO_IPV6, IPV6_RECVHOPLIMIT, true));
}

static bool leaves_room(int fd)
{
	struct rlimit limit = { frr_get_fd_limit() };

	if (!limit.rlim_cur)
		getrlimit(RLIMIT_NOFILE, &limit);
	errno = EMFILE;
	return (rlim_t)fd + SPARE_DESCRIPTORS < limit.rlim_cur;
}

int ospf6_stamp_open(const struct interface *ifp, const struct in6_addr *link_local, uint16_t port)
{
	struct sockaddr_in6 own = { .sin6_family = AF_INET6,
				    .sin6_port = htons(port),
				    .sin6_addr = *link_local,
				    .sin6_scope_id = ifp->ifindex };
	int fd = -1, error = 0;

	/* The scope binds it to the interface, in whichever VRF. */
	frr_with_privs (&ospf6d_privs) {
		fd = vrf_socket(AF_INET6, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_UDP,
				ifp->vrf->vrf_id, NULL);
		if (fd < 0 || !leaves_room(fd) || !set_options(fd, !port) ||
		    bind(fd, (struct sockaddr *)&own, sizeof(own)))
			error = errno ? errno : ENODEV;
	}
	if (!error)
		return fd;

	if (fd >= 0)
		close(fd);
	errno = error;
	return -1;
}

static void read_control(struct msghdr *message, struct ospf6_stamp_packet *packet)
{
	struct timespec stamp = {};
	int hop_limit = 0;

	for (struct cmsghdr *item = CMSG_FIRSTHDR(message); item; item = CMSG_NXTHDR(message, item)) {
		if (item->cmsg_level == SOL_SOCKET && item->cmsg_type == SO_TIMESTAMPING)
			memcpy(&stamp, CMSG_DATA(item), sizeof(stamp));
		else if (item->cmsg_level == IPPROTO_IPV6 && item->cmsg_type == IPV6_HOPLIMIT)
			memcpy(&hop_limit, CMSG_DATA(item), sizeof(hop_limit));
	}
	packet->nsec = nsec_of(&stamp);
	packet->hop_limit = hop_limit;
}

static size_t receive(int fd, int flags, struct ospf6_stamp_packet *packets)
{
	uint8_t controls[OSPF6_STAMP_BATCH][256] __attribute__((aligned(sizeof(size_t))));
	struct mmsghdr messages[OSPF6_STAMP_BATCH];
	struct iovec parts[OSPF6_STAMP_BATCH];
	int count;

	for (size_t i = 0; i < OSPF6_STAMP_BATCH; i++) {
		parts[i] = (struct iovec){ packets[i].data, sizeof(packets[i].data) };
		messages[i].msg_hdr = (struct msghdr){ .msg_name = &packets[i].peer,
						       .msg_namelen = sizeof(packets[i].peer),
						       .msg_iov = &parts[i],
						       .msg_iovlen = 1,
						       .msg_control = &controls[i],
						       .msg_controllen = sizeof(controls[i]) };
	}

	count = recvmmsg(fd, messages, OSPF6_STAMP_BATCH, flags, NULL);
	for (int i = 0; i < count; i++) {
		packets[i].length = messages[i].msg_len;
		read_control(&messages[i].msg_hdr, &packets[i]);
	}
	return MAX(count, 0);
}

size_t ospf6_stamp_receive(int fd, struct ospf6_stamp_packet packets[OSPF6_STAMP_BATCH])
{
	return receive(fd, 0, packets);
}

size_t ospf6_stamp_departures(int fd, struct ospf6_stamp_packet packets[OSPF6_STAMP_BATCH])
{
	return receive(fd, MSG_ERRQUEUE, packets);
}

#else /* GNU_LINUX */

int ospf6_stamp_open(const struct interface *ifp, const struct in6_addr *link_local, uint16_t port)
{
	errno = ENOTSUP;
	return -1;
}

size_t ospf6_stamp_receive(int fd, struct ospf6_stamp_packet packets[OSPF6_STAMP_BATCH])
{
	return 0;
}

size_t ospf6_stamp_departures(int fd, struct ospf6_stamp_packet packets[OSPF6_STAMP_BATCH])
{
	return 0;
}

#endif /* GNU_LINUX */
