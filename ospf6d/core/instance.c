// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state of segment routing in one OSPFv3 instance, and how work on it is scheduled.
 */

#include <zebra.h>

#include "ospf6d/core/instance.h"

DEFINE_MTYPE(OSPF6D, OSPF6_SR, "OSPF6 segment routing");
DEFINE_MTYPE(OSPF6D, OSPF6_MPLS, "OSPF6 SR-MPLS");

#define ANSWERS_MSEC 5

bool ospf6_sr_debugging;

struct ospf6_sr_area *ospf6_sr_area(struct ospf6_area *area)
{
	if (!area->sr)
		area->sr = XCALLOC(MTYPE_OSPF6_SR, sizeof(*area->sr));
	return area->sr;
}

void ospf6_sr_schedule(struct ospf6_sr *sr, unsigned int work)
{
	if (!sr)
		return;

	sr->work |= work;
	if (!sr->t_slice)
		event_add_event(master, sr->reconcile, sr, 0, &sr->t_reconcile);
}

void ospf6_sr_changed(struct ospf6_sr *sr, unsigned int flags)
{
	sr->changes.flags |= flags;
	ospf6_sr_schedule(sr, 0);
}

static void run_within(struct ospf6_sr *sr, unsigned long msec, void (*run)(struct event *),
		       struct event **timer)
{
	if (*timer && event_timer_remain_msec(*timer) > msec)
		event_cancel(timer);
	event_add_timer_msec(master, run, sr, msec, timer);
}

void ospf6_sr_originate_later(struct ospf6_sr *sr, unsigned int msec)
{
	run_within(sr, msec, sr->originate, &sr->t_originate);
}

static void sids_are_due(struct event *event)
{
	ospf6_sr_schedule(EVENT_ARG(event), OSPF6_SR_SIDS);
}

void ospf6_sr_review_sids_later(struct ospf6_sr *sr, unsigned long msec)
{
	run_within(sr, msec, sids_are_due, &sr->t_hold);
}

void ospf6_sr_review_sids_soon(struct ospf6_sr *sr)
{
	sr->has_answers = true;
	ospf6_sr_review_sids_later(sr, ANSWERS_MSEC);
}
