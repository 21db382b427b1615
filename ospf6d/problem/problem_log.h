// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Logging problems as they come and go.
 */

#ifndef OSPF6_PROBLEM_PROBLEM_LOG_H
#define OSPF6_PROBLEM_PROBLEM_LOG_H

#include "ospf6d/core/instance.h"

extern void ospf6_problem_log_start(struct ospf6_sr *sr);
extern void ospf6_problem_log_stop(struct ospf6_sr *sr);

#endif /* OSPF6_PROBLEM_PROBLEM_LOG_H */
