// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Being a stub router (RFC 6987) for a while: after the start, and before the end.
 */

#include <zebra.h>

#include "ospf6d/core/history.h"
#include "ospf6d/fib/zapi.h"
#include "ospf6d/origin/stub_router.h"

/* The first adjacency may be up before the whole configuration has been read. */
#define STARTUP_GRACE_SECONDS 5

#define BGP_POLL_SECONDS 1

/* As ospf6_gr.c puts it */
#define RESTART_SUCCEEDED "all adjacencies were reestablished"

/* For zebra to install the last routes that bgpd has sent */
#define BGP_SETTLE_SECONDS 2

struct ospf6_stub_router {
	struct ospf6_stub_config config;

	/* Not OSPF6_STUB_ADMINISTRATIVE, which is ospf6d's own flag */
	enum ospf6_stub_reason reason;
	struct event *t_end;
	struct event *t_bgp;

	/* When the first neighbor became Full, or 0 */
	time_t adjacent_since;

	/* The instance has carried transit traffic, so it is too late for "on-startup". */
	bool has_started;

	/* What the history has last been told of our Router-LSAs */
	enum ospf6_stub_reason recorded;
};

static struct ospf6_stub_router *state_of(struct ospf6 *ospf6)
{
	if (!ospf6->stub_router)
		ospf6->stub_router = XCALLOC(MTYPE_OSPF6_SR, sizeof(*ospf6->stub_router));
	return ospf6->stub_router;
}

struct ospf6_stub_config ospf6_stub_router_config(const struct ospf6 *ospf6)
{
	return ospf6->stub_router ? ospf6->stub_router->config : (struct ospf6_stub_config){};
}

enum ospf6_stub_reason ospf6_stub_router_reason(const struct ospf6 *ospf6)
{
	if (CHECK_FLAG(ospf6->flag, OSPF6_STUB_ROUTER))
		return OSPF6_STUB_ADMINISTRATIVE;
	return ospf6->stub_router ? ospf6->stub_router->reason : OSPF6_STUB_NONE;
}

long ospf6_stub_router_seconds_left(const struct ospf6 *ospf6)
{
	struct event *timer = ospf6->stub_router ? ospf6->stub_router->t_end : NULL;

	if (!timer || ospf6_stub_router_reason(ospf6) == OSPF6_STUB_ADMINISTRATIVE)
		return -1;
	return (long)event_timer_remain_second(timer);
}

static void enter(struct ospf6 *ospf6, enum ospf6_stub_reason reason)
{
	struct ospf6_stub_router *state = state_of(ospf6);
	struct ospf6_area *area;
	struct listnode *node;

	event_cancel(&state->t_end);
	event_cancel(&state->t_bgp);
	state->reason = reason;
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		OSPF6_ROUTER_LSA_SCHEDULE(area);
}

static void startup_is_over(struct event *event)
{
	struct ospf6 *ospf6 = EVENT_ARG(event);

	if (ospf6->stub_router->t_bgp)
		zlog_notice("VRF %s stops being a stub router, though BGP has not converged",
			    ospf6->name);
	ospf6->stub_router->has_started = true;
	enter(ospf6, OSPF6_STUB_NONE);
}

static void ask_bgp(struct event *event)
{
	struct ospf6 *ospf6 = EVENT_ARG(event);

	ospf6_sr_zebra_ask_bgp(ospf6->vrf_id);
	event_add_timer(master, ask_bgp, ospf6, BGP_POLL_SECONDS, &ospf6->stub_router->t_bgp);
}

void ospf6_stub_router_bgp_has_converged(struct ospf6 *ospf6)
{
	struct ospf6_stub_router *state = ospf6->stub_router;

	if (!state || !state->t_bgp)
		return;

	event_cancel(&state->t_bgp);
	if (event_timer_remain_second(state->t_end) < BGP_SETTLE_SECONDS)
		return;
	event_cancel(&state->t_end);
	event_add_timer(master, startup_is_over, ospf6, BGP_SETTLE_SECONDS, &state->t_end);
}

/* The time runs from the first adjacency, since the links may come up long after the daemon. */
static void count_down(struct ospf6 *ospf6)
{
	struct ospf6_stub_router *state = ospf6->stub_router;
	long left = (long)state->config.startup_seconds - (monotime(NULL) - state->adjacent_since);

	if (state->reason != OSPF6_STUB_STARTUP || !state->adjacent_since)
		return;

	event_add_timer(master, startup_is_over, ospf6, MAX(left, 0L), &state->t_end);
	if (state->config.waits_for_bgp)
		event_add_timer(master, ask_bgp, ospf6, BGP_POLL_SECONDS, &state->t_bgp);
}

void ospf6_stub_router_follow_neighbor(const struct ospf6_neighbor *neighbor)
{
	struct ospf6_area *area = neighbor->ospf6_if->area;

	if (!area || neighbor->state != OSPF6_NEIGHBOR_FULL ||
	    state_of(area->ospf6)->adjacent_since)
		return;

	area->ospf6->stub_router->adjacent_since = monotime(NULL);
	count_down(area->ospf6);
}

void ospf6_stub_router_configure(struct ospf6 *ospf6, const struct ospf6_stub_config *config)
{
	struct ospf6_stub_router *state = state_of(ospf6);
	bool is_early = !state->adjacent_since ||
			monotime(NULL) - state->adjacent_since <= STARTUP_GRACE_SECONDS;
	bool is_same = config->startup_seconds == state->config.startup_seconds &&
		       config->waits_for_bgp == state->config.waits_for_bgp;

	state->config = *config;
	if (is_same || state->has_started || state->reason == OSPF6_STUB_SHUTDOWN ||
	    (state->reason == OSPF6_STUB_NONE && !is_early))
		return;

	enter(ospf6, config->startup_seconds ? OSPF6_STUB_STARTUP : OSPF6_STUB_NONE);
	count_down(ospf6);
}

static void record(struct ospf6 *ospf6)
{
	static const char *const texts[] = {
		[OSPF6_STUB_NONE] = "this router carries transit traffic again",
		[OSPF6_STUB_STARTUP] = "this router is drained while it starts",
		[OSPF6_STUB_SHUTDOWN] = "this router is drained before it stops",
		[OSPF6_STUB_ADMINISTRATIVE] = "this router is drained by the operator",
	};
	enum ospf6_stub_reason reason = ospf6_stub_router_reason(ospf6);

	if (!ospf6->sr || reason == state_of(ospf6)->recorded)
		return;

	ospf6->stub_router->recorded = reason;
	ospf6_history_log(ospf6->sr, OSPF6_HISTORY_DRAIN, "%s", texts[reason]);
}

/* A router that restarts gracefully has never stopped forwarding. After a reboot, that fails. */
static int on_restart_exit(struct ospf6 *ospf6)
{
	if (!strmatch(ospf6->gr_info.exit_reason, RESTART_SUCCEEDED))
		return 0;

	state_of(ospf6)->has_started = true;
	if (ospf6->stub_router->reason == OSPF6_STUB_STARTUP)
		enter(ospf6, OSPF6_STUB_NONE);
	return 0;
}

static int on_router_lsa(struct ospf6 *ospf6)
{
	record(ospf6);
	return ospf6_stub_router_reason(ospf6) != OSPF6_STUB_NONE;
}

static void shutdown_is_due(struct event *event)
{
	struct listnode *node;
	struct ospf6 *ospf6;

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6))
		if (ospf6->stub_router && ospf6->stub_router->reason == OSPF6_STUB_SHUTDOWN &&
		    ospf6->stub_router->t_end)
			return;
	raise(SIGTERM);
}

/* The second signal ends the daemon at once. */
static int on_exit_signal(void)
{
	static bool has_postponed;
	struct listnode *node;
	struct ospf6 *ospf6;

	/* Without zebra, we may not be forwarding any more. */
	if (has_postponed || !ospf6_sr_zebra_is_connected())
		return false;

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6)) {
		uint32_t seconds = ospf6_stub_router_config(ospf6).shutdown_seconds;

		if (!seconds || ospf6_is_restarting(ospf6) || !ospf6->stub_router->adjacent_since)
			continue;
		zlog_notice("Draining VRF %s for %u seconds before terminating", ospf6->name,
			    seconds);
		ospf6_gr_nvm_delete(ospf6);
		enter(ospf6, OSPF6_STUB_SHUTDOWN);
		event_add_timer(master, shutdown_is_due, ospf6, seconds,
				&ospf6->stub_router->t_end);
		has_postponed = true;
	}
	return has_postponed;
}

void ospf6_stub_router_stop(struct ospf6 *ospf6)
{
	struct ospf6_stub_router *state = ospf6->stub_router;

	if (!state)
		return;

	/* An instance that is removed while it drains must not leave the daemon running. */
	if (state->reason == OSPF6_STUB_SHUTDOWN && state->t_end)
		event_add_event(master, shutdown_is_due, NULL, 0, NULL);
	event_cancel(&state->t_end);
	event_cancel(&state->t_bgp);
	XFREE(MTYPE_OSPF6_SR, ospf6->stub_router);
}

void ospf6_stub_router_init(void)
{
	hook_register(ospf6_router_is_drained, on_router_lsa);
	hook_register(ospf6_restart_exit, on_restart_exit);
	hook_register(ospf6_exit_postpone, on_exit_signal);
}
