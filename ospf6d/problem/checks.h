// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Running the checks.
 */

#ifndef OSPF6_PROBLEM_CHECKS_H
#define OSPF6_PROBLEM_CHECKS_H

#include "ospf6d/problem/problem.h"

/* Runs one check, or a part of a long one. False when none is left. */
extern bool ospf6_problems_advance(struct ospf6_sr *sr, struct ospf6_problems *problems);

#endif /* OSPF6_PROBLEM_CHECKS_H */
