// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Telling of problems as they come and go: in the log, the history and a YANG notification.
 *
 * The checks run on a timer, since nothing announces a changed sysctl. A problem is logged when
 * two runs in a row have found it, so that the order in which LSAs arrive raises no alarm.
 */

#include <zebra.h>

#include "ospf6d/core/counters.h"
#include "ospf6d/core/history.h"
#include "ospf6d/problem/checks.h"
#include "ospf6d/problem/notification.h"
#include "ospf6d/problem/problem.h"
#include "ospf6d/problem/problem_log.h"

/* Between two runs. It grows with a large network, so that they take 0.5% of the time at most. */
#define INTERVAL_MSEC	3000
#define IDLE_TIME_RATIO 200

/* At most so many lines in so long. The others wait. */
#define BURST_LINES   10
#define BURST_SECONDS 10

struct ospf6_problem_log {
	/* Those that the last run found, and those whose end has yet to be logged */
	struct ospf6_problem_list_head known;

	struct ospf6_problems run;
	int64_t run_usec;
	struct event *t_run;

	unsigned int lines_left;
	time_t burst_ends;
};

static bool may_log(struct ospf6_problem_log *log)
{
	time_t now = monotime(NULL);

	if (now >= log->burst_ends) {
		log->burst_ends = now + BURST_SECONDS;
		log->lines_left = BURST_LINES;
	}
	if (!log->lines_left)
		return false;

	log->lines_left--;
	return true;
}

static void announce(struct ospf6_sr *sr, struct ospf6_problem *problem, bool is_present)
{
	json_object *entry;

	if (problem->announced == is_present)
		return;

	problem->announced = is_present;
	entry = ospf6_history_add(sr, OSPF6_HISTORY_PROBLEM, "%s%s: %s", problem->kind,
				  is_present ? "" : " is gone", problem->text);
	json_object_string_add(entry, "problemKind", problem->kind);
	json_object_boolean_add(entry, "present", is_present);
	ospf6_notify_problem(sr->ospf6->name, problem, is_present);
}

static void review(struct ospf6_sr *sr, struct ospf6_problem *known)
{
	struct ospf6_problem_log *log = sr->problem_log;
	struct ospf6_problem *found = ospf6_problem_find(&log->run.list, known->text);

	if (found) {
		if (!known->logged && may_log(log)) {
			flog_warn(EC_OSPF6_SR_PROBLEM, "SR: problem %s in VRF %s: %s. %s",
				  found->kind, sr->ospf6->name, found->text, found->remedy);
			known->logged = true;
		}
		announce(sr, known, true);
		ospf6_problem_delete(&log->run.list, found);
		return;
	}

	/* Others of its kind may only have crowded it out of the list. */
	if (known->announced && ospf6_problems_overflow(&log->run, known->kind))
		return;

	announce(sr, known, false);
	if (known->logged) {
		if (!may_log(log))
			return;
		zlog_notice("SR: problem %s in VRF %s is gone: %s", known->kind, sr->ospf6->name,
			    known->text);
	}
	ospf6_problem_delete(&log->known, known);
}

static bool has_room(struct ospf6_problem_log *log, const char *kind)
{
	struct ospf6_problem *known;
	size_t count = 0;

	frr_each (ospf6_problem_list, &log->known, known)
		count += strmatch(known->kind, kind);
	return count < OSPF6_PROBLEMS_PER_KIND;
}

static void compare(struct ospf6_sr *sr)
{
	struct ospf6_problem_log *log = sr->problem_log;
	struct ospf6_problem *problem;

	frr_each_safe (ospf6_problem_list, &log->known, problem)
		review(sr, problem);

	frr_each_safe (ospf6_problem_list, &log->run.list, problem) {
		if (ospf6_problem_find(&log->known, problem->text) || !has_room(log, problem->kind))
			continue;
		ospf6_problem_list_del(&log->run.list, problem);
		ospf6_problem_list_add_tail(&log->known, problem);
	}
}

static void run_step(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);
	struct ospf6_problem_log *log = sr->problem_log;
	struct timeval start;
	bool more;

	log->run.scope = ospf6_problem_scope_of(sr);
	monotime(&start);
	more = ospf6_problems_advance(sr, &log->run);
	log->run_usec += monotime_since(&start, NULL);

	/* A timer, unlike an event, lets waiting packets in. */
	if (more) {
		event_add_timer_msec(master, run_step, sr, 1, &log->t_run);
		return;
	}

	/* During a graceful restart the database is incomplete. */
	if (!ospf6_sr_is_frozen(sr))
		compare(sr);
	ospf6_problems_fini(&log->run);
	ospf6_problems_init(&log->run, 0);
	event_add_timer_msec(master, run_step, sr,
			     MAX((int64_t)INTERVAL_MSEC, log->run_usec * IDLE_TIME_RATIO / 1000),
			     &log->t_run);
	log->run_usec = 0;
}

static void notify_again(struct ospf6_sr *sr, bool is_present)
{
	struct ospf6_problem *known;

	frr_each (ospf6_problem_list, &sr->problem_log->known, known)
		if (known->announced)
			ospf6_notify_problem(sr->ospf6->name, known, is_present);
}

static void on_mgmtd_connect(void)
{
	struct listnode *node;
	struct ospf6 *ospf6;

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6))
		if (ospf6->sr)
			notify_again(ospf6->sr, true);
}

void ospf6_problem_log_start(struct ospf6_sr *sr)
{
	struct ospf6_problem_log *log = XCALLOC(MTYPE_OSPF6_SR, sizeof(*log));

	sr->problem_log = log;
	ospf6_notifications_start(on_mgmtd_connect);
	ospf6_problem_list_init(&log->known);
	ospf6_problems_init(&log->run, 0);
	event_add_timer_msec(master, run_step, sr, INTERVAL_MSEC, &log->t_run);
}

void ospf6_problem_log_stop(struct ospf6_sr *sr)
{
	struct ospf6_problem_log *log = sr->problem_log;
	struct ospf6_problem *problem;

	event_cancel(&log->t_run);
	notify_again(sr, false);
	frr_each_safe (ospf6_problem_list, &log->known, problem)
		ospf6_problem_delete(&log->known, problem);
	ospf6_problem_list_fini(&log->known);
	ospf6_problems_fini(&log->run);
	XFREE(MTYPE_OSPF6_SR, sr->problem_log);
}
