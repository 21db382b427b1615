// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The bounded list of what the checks find.
 */

#include <zebra.h>

#include "ospf6d/problem/problem.h"

DEFINE_MTYPE_STATIC(OSPF6D, OSPF6_PROBLEM, "OSPF6 SR problem");

static struct ospf6_problem_kind *kind_find(const struct ospf6_problems *problems, const char *name)
{
	for (size_t i = 0; i < problems->kind_count; i++)
		if (strmatch(problems->kinds[i].name, name))
			return &problems->kinds[i];
	return NULL;
}

static struct ospf6_problem_kind *kind_get(struct ospf6_problems *problems, const char *name)
{
	struct ospf6_problem_kind *kind = kind_find(problems, name);

	if (kind)
		return kind;

	problems->kinds = XREALLOC(MTYPE_OSPF6_PROBLEM, problems->kinds,
				   (problems->kind_count + 1) * sizeof(*kind));
	kind = &problems->kinds[problems->kind_count++];
	*kind = (struct ospf6_problem_kind){ .name = name };
	return kind;
}

bool ospf6_problems_overflow(const struct ospf6_problems *problems, const char *kind)
{
	const struct ospf6_problem_kind *found = kind_find(problems, kind);

	return found && found->overflows;
}

struct ospf6_problem *ospf6_problem_find(struct ospf6_problem_list_head *list, const char *text)
{
	struct ospf6_problem *problem;

	frr_each (ospf6_problem_list, list, problem)
		if (strmatch(problem->text, text))
			return problem;
	return NULL;
}

void ospf6_problem_add(struct ospf6_problems *problems, const char *kind, const char *remedy,
		       const char *format, ...)
{
	struct ospf6_problem_kind *tally = kind_get(problems, kind);
	struct ospf6_problem *problem;
	va_list args;

	if (tally->count == OSPF6_PROBLEMS_PER_KIND) {
		tally->overflows = true;
		return;
	}

	tally->count++;
	problem = XCALLOC(MTYPE_OSPF6_PROBLEM, sizeof(*problem));
	problem->kind = kind;
	problem->remedy = XSTRDUP(MTYPE_OSPF6_PROBLEM, remedy);
	va_start(args, format);
	problem->text = vasprintfrr(MTYPE_OSPF6_PROBLEM, format, args);
	va_end(args);
	ospf6_problem_list_add_tail(&problems->list, problem);
}

void ospf6_problem_delete(struct ospf6_problem_list_head *list, struct ospf6_problem *problem)
{
	ospf6_problem_list_del(list, problem);
	XFREE(MTYPE_OSPF6_PROBLEM, problem->text);
	XFREE(MTYPE_OSPF6_PROBLEM, problem->remedy);
	XFREE(MTYPE_OSPF6_PROBLEM, problem);
}

void ospf6_problems_init(struct ospf6_problems *problems, unsigned int scope)
{
	*problems = (struct ospf6_problems){ .scope = scope };
	ospf6_problem_list_init(&problems->list);
}

void ospf6_problems_fini(struct ospf6_problems *problems)
{
	struct ospf6_problem *problem;

	frr_each_safe (ospf6_problem_list, &problems->list, problem)
		ospf6_problem_delete(&problems->list, problem);
	ospf6_problem_list_fini(&problems->list);
	XFREE(MTYPE_OSPF6_PROBLEM, problems->kinds);
	darr_free(problems->mtu_needs);
}
