// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What ospf6d takes for its surroundings in a fuzz target. Being in the program, these
 * functions take the place of libc's, libfrr's, and those of ospf6_network.c and
 * sid/state_writer.c.
 */

#include <zebra.h>

#include <fcntl.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>

#include "lib/json.h"
#include "lib/libfrr.h"

#include "ospf6d/core/base.h"
#include "ospf6d/ospf6_message.h"
#include "ospf6d/ospf6_network.h"
#include "ospf6d/fib/kernel_counters.h"
#include "ospf6d/problem/notification.h"
#include "ospf6d/sid/oam_socket.h"
#include "ospf6d/sid/state_writer.h"
#include "world.h"

struct event_loop *master;
struct zebra_privs_t ospf6d_privs;
struct in6_addr allspfrouters6, alldrouters6;

static int64_t now_msec = 1000000;
static json_object *routes, *state_file;

static struct {
	const struct ospf6_neighbor *from;
	const void *packet;
	size_t length;
} waiting;

int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
	if (clock_id != CLOCK_MONOTONIC && clock_id != CLOCK_MONOTONIC_COARSE)
		return syscall(SYS_clock_gettime, clock_id, tp);

	*tp = (struct timespec){ now_msec / 1000, now_msec % 1000 * 1000000 };
	return 0;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int epoll_pwait(int fd, struct epoll_event *events, int room, int msec, const sigset_t *mask)
{
	now_msec += MAX(msec, 0);
	return 0;
}

static void time_is_up(struct event *event)
{
}

void world_run(unsigned int msec)
{
	struct event *limit = NULL, event;

	event_add_timer_msec(master, time_is_up, NULL, msec, &limit);
	while (limit && event_fetch(master, &event))
		event_call(&event);
}

int ospf6_serv_sock(struct ospf6 *ospf6)
{
	ospf6->fd = eventfd(0, 0);
	return 0;
}

void ospf6_serv_close(int *ospf6_sock)
{
	close(*ospf6_sock);
}

int ospf6_sso(ifindex_t ifindex, struct in6_addr *group, int option, int sockfd)
{
	return 0;
}

int ospf6_sendmsg(struct in6_addr *src, struct in6_addr *dst, ifindex_t ifindex,
		  struct iovec *message, int ospf6_sock)
{
	return message->iov_len;
}

int ospf6_recvmsg(struct in6_addr *src, struct in6_addr *dst, ifindex_t *ifindex, int *hoplimp,
		  struct iovec *message, int ospf6_sock)
{
	if (!waiting.from || waiting.length > message->iov_len)
		return -1;

	*src = waiting.from->linklocal_addr;
	*ifindex = waiting.from->ospf6_if->interface->ifindex;
	memcpy(message->iov_base, waiting.packet, waiting.length);
	waiting.from = NULL;
	return waiting.length;
}

void world_deliver(struct ospf6_neighbor *from, const void *packet, size_t length)
{
	waiting.from = from;
	waiting.packet = packet;
	waiting.length = length;
	event_execute(master, ospf6_receive, from->ospf6_if->area->ospf6, 0, NULL);
	waiting.from = NULL;
}

void zclient_init(struct zclient *zclient, int redist_default, unsigned short instance,
		  struct zebra_privs_t *privs)
{
	zclient->sock = open("/dev/null", O_WRONLY);
	zclient->redist_default = redist_default;
	routes = json_object_new_object();
}

static void describe_nexthops(json_object *route, const struct zapi_nexthop *nexthops, size_t count)
{
	for (const struct zapi_nexthop *each = nexthops; each < nexthops + count; each++) {
		if (each->type == NEXTHOP_TYPE_BLACKHOLE)
			continue;
		json_array_string_addf(route, "%d %pI6", each->ifindex,
				       each->type == NEXTHOP_TYPE_IFINDEX ? &in6addr_any
									  : &each->gate.ipv6);
		for (size_t i = 0; i < each->label_num; i++)
			json_array_string_addf(route, "%u", each->labels[i]);
		for (size_t i = 0; i < (size_t)each->seg_num; i++)
			json_array_string_addf(route, "%pI6", &each->seg6_segs[i]);
	}
}

enum zclient_send_status zclient_route_send(uint8_t cmd, struct zclient *zclient,
					    struct zapi_route *api)
{
	char prefix[PREFIX_STRLEN];
	json_object *route;

	prefix2str(&api->prefix, prefix, sizeof(prefix));
	if (cmd == ZEBRA_ROUTE_DELETE) {
		json_object_object_del(routes, prefix);
		return ZCLIENT_SEND_SUCCESS;
	}

	route = json_object_new_array();
	describe_nexthops(route, api->nexthops, api->nexthop_num);
	json_array_string_addf(route, "metric %u", api->metric);
	describe_nexthops(route, api->backup_nexthops, api->backup_nexthop_num);
	json_object_object_add(routes, prefix, route);
	return ZCLIENT_SEND_SUCCESS;
}

json_object *world_routes(void)
{
	json_object *copy = json_object_new_object();
	struct json_object_iter each;

	json_object_object_foreachC(routes, each)
		json_object_object_add(copy, each.key, json_object_get(each.val));
	return copy;
}

struct json_object *frr_daemon_state_load(void)
{
	return state_file ? json_object_get(state_file) : json_object_new_object();
}

void frr_daemon_state_save(struct json_object **state)
{
	json_object_put(state_file);
	state_file = *state;
	*state = NULL;
}

/* The write ends in a later event, as it does in the daemon, but needs no thread. */
static void (*when_written)(void);

static void end_write(struct event *event)
{
	void (*done)(void) = when_written;

	when_written = NULL;
	done();
}

void ospf6_state_writer_write(json_object *file, void (*done)(void))
{
	frr_daemon_state_save(&file);
	when_written = done;
	event_add_event(master, end_write, NULL, 0, NULL);
}

bool ospf6_state_writer_is_busy(void)
{
	return when_written;
}

void ospf6_state_writer_init(void)
{
}

/* There is no kernel here, and no mgmtd. */
bool ospf6_kernel_counters_read(vrf_id_t vrf_id, const struct prefix_ipv6 *prefix,
				struct ospf6_kernel_counters *counters)
{
	return false;
}

bool ospf6_oam_open(vrf_id_t vrf_id, int *listener, int *sender)
{
	errno = EAFNOSUPPORT;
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

void ospf6_notifications_start(void (*on_connect)(void))
{
}

void ospf6_notify_problem(const char *vrf, const struct ospf6_problem *problem, bool is_present)
{
}
