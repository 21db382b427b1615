// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Many sockets that are read in turns, as one file of the event loop.
 *
 * Waking the daemon costs more than answering a probe. So the more sockets there are, the longer a
 * pause follows each turn, and the next one serves all that have had a packet meanwhile. A
 * reflector may do that, since it tells how long it has held a probe.
 */

#include <zebra.h>

#include "ospf6d/core/base.h"
#include "ospf6d/link/socket_set.h"

#ifdef GNU_LINUX

#include <sys/epoll.h>

#define SOCKETS_PER_TURN       32
#define SOCKETS_PER_PAUSE_MSEC 2U
#define PAUSE_MAX_MSEC	       100U

/* Like the event loop, it serves all instances. It is open while "count" is not 0. */
static struct {
	int fd;
	unsigned int count;
	struct event *t_turn;
} set;

static void turn(struct event *event);

static void await_packets(void)
{
	event_add_read(master, turn, NULL, set.fd, &set.t_turn);
}

static void turn(struct event *event)
{
	struct epoll_event ready[SOCKETS_PER_TURN];
	int count = epoll_wait(set.fd, ready, SOCKETS_PER_TURN, 0);
	bool has_more = count == SOCKETS_PER_TURN;

	for (int i = 0; i < count; i++) {
		struct ospf6_watched_socket *watched = ready[i].data.ptr;

		has_more |= watched->read(watched);
	}
	if (!set.count)
		return;

	if (count <= 0)
		await_packets();
	else
		event_add_timer_msec(master, turn, NULL,
				     has_more ? 0 : MIN(set.count / SOCKETS_PER_PAUSE_MSEC, PAUSE_MAX_MSEC),
				     &set.t_turn);
}

static void close_if_empty(void)
{
	if (set.count)
		return;

	event_cancel(&set.t_turn);
	close(set.fd);
}

bool ospf6_socket_watch(struct ospf6_watched_socket *watched)
{
	struct epoll_event wanted = { .events = EPOLLIN, .data.ptr = watched };
	int error;

	if (!set.count)
		set.fd = epoll_create1(EPOLL_CLOEXEC);
	if (set.fd < 0)
		return false;

	watched->is_watched = !epoll_ctl(set.fd, EPOLL_CTL_ADD, watched->fd, &wanted);
	error = errno;
	set.count += watched->is_watched;
	close_if_empty();
	if (set.count)
		await_packets();
	errno = error;
	return watched->is_watched;
}

void ospf6_socket_unwatch(struct ospf6_watched_socket *watched)
{
	if (!watched->is_watched)
		return;

	epoll_ctl(set.fd, EPOLL_CTL_DEL, watched->fd, NULL);
	watched->is_watched = false;
	set.count--;
	close_if_empty();
}

unsigned int ospf6_watched_socket_count(void)
{
	return set.count;
}

#else /* GNU_LINUX */

bool ospf6_socket_watch(struct ospf6_watched_socket *watched)
{
	errno = ENOTSUP;
	return false;
}

void ospf6_socket_unwatch(struct ospf6_watched_socket *watched)
{
}

unsigned int ospf6_watched_socket_count(void)
{
	return 0;
}

#endif /* GNU_LINUX */
