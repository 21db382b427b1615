// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The problems of either data plane, as they are at this moment.
 */

#include <zebra.h>

#include "ospf6d/mgmt/views.h"
#include "ospf6d/problem/checks.h"
#include "ospf6d/problem/problem.h"

static void add_row(json_object *rows, const char *kind, const char *text, const char *remedy)
{
	json_object *row = ospf6_json_row(rows);

	json_object_string_add(row, "kind", kind);
	json_object_string_add(row, "problem", text);
	json_object_string_add(row, "remedy", remedy);
}

static void add_problems(struct ospf6_sr *sr, enum ospf6_problem_scope scope, json_object *json)
{
	json_object *rows = ospf6_json_array(json, "problems");
	struct ospf6_problems problems;
	struct ospf6_problem *problem;
	char text[96];

	ospf6_problems_init(&problems, scope);
	while (ospf6_problems_advance(sr, &problems))
		continue;

	frr_each (ospf6_problem_list, &problems.list, problem)
		add_row(rows, problem->kind, problem->text, problem->remedy);
	for (size_t i = 0; i < problems.kind_count; i++) {
		if (!problems.kinds[i].overflows)
			continue;
		snprintf(text, sizeof(text), "There are more problems of the kind %s",
			 problems.kinds[i].name);
		add_row(rows, "notListed", text, "Mend those that are listed, and look again.");
	}
	ospf6_problems_fini(&problems);
}

void ospf6_view_problems(struct ospf6_sr *sr, json_object *json)
{
	add_problems(sr, OSPF6_PROBLEMS_SRV6, json);
}

void ospf6_view_mpls_problems(struct ospf6_sr *sr, json_object *json)
{
	add_problems(sr, OSPF6_PROBLEMS_MPLS, json);
}
