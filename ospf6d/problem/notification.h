// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The YANG notification of a problem. mgmtd hands it to those who have subscribed.
 */

#ifndef OSPF6_PROBLEM_NOTIFICATION_H
#define OSPF6_PROBLEM_NOTIFICATION_H

#include "ospf6d/problem/problem.h"

/* Connects to mgmtd, which a daemon without segment routing has no need of. */
extern void ospf6_notifications_start(void (*on_connect)(void));

extern void ospf6_notify_problem(const char *vrf, const struct ospf6_problem *problem,
				 bool is_present);

#endif /* OSPF6_PROBLEM_NOTIFICATION_H */
