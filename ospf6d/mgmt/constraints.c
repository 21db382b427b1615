// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The constraints of a path: in a command, in the YANG module, and as text.
 */

#include <zebra.h>

#include "ospf6d/mgmt/constraints.h"
#include "ospf6d/mgmt/edit.h"
#include "ospf6d/mgmt/model.h"

static const char *const affinity_names[PATH_AFFINITY_COUNT] = {
	[PATH_EXCLUDE_ANY] = "exclude-any",
	[PATH_INCLUDE_ANY] = "include-any",
	[PATH_INCLUDE_ALL] = "include-all",
};

static uint8_t metric_type_of(const char *name)
{
	uint8_t type = 0;

	while (!strmatch(ospf6_metric_type_name(type), name))
		type++;
	return type;
}

static const char *add_color(struct ospf6_link_constraints *links, int kind, const char *name)
{
	if (strlen(name) >= AFFINITY_NAME_SIZE || strchr(name, '\''))
		return "no name of an affinity-map";
	for (size_t i = 0; i < links->color_counts[kind]; i++)
		if (strmatch(links->colors[kind][i], name))
			return NULL;
	if (links->color_counts[kind] == OSPF6_PATH_COLORS_MAX)
		return "one too many";

	strlcpy(links->colors[kind][links->color_counts[kind]++], name, AFFINITY_NAME_SIZE);
	return NULL;
}

/* To a sorted set */
static const char *add_number(uint32_t *set, uint8_t *count, uint32_t number)
{
	size_t at = 0;

	while (at < *count && set[at] < number)
		at++;
	if (at < *count && set[at] == number)
		return NULL;
	if (*count == OSPF6_PATH_EXCLUDED_MAX)
		return "one too many";

	memmove(&set[at + 1], &set[at], ((*count)++ - at) * sizeof(*set));
	set[at] = number;
	return NULL;
}

static const char *add_srlg(struct ospf6_link_constraints *links, const char *text)
{
	char *end;
	unsigned long long number = strtoull(text, &end, 10);

	if (!isdigit((unsigned char)*text) || *end || number > UINT32_MAX)
		return "no number from 0 to 4294967295";
	return add_number(links->srlgs, &links->srlg_count, number);
}

static const char *add_router(struct ospf6_constraints *constraints, bool is_excluded,
			      const char *text)
{
	struct ospf6_link_constraints *links = &constraints->links;
	in_addr_t router;

	if (inet_pton(AF_INET, text, &router) != 1 || !router)
		return "no router ID";
	if (is_excluded)
		return add_number(links->excluded, &links->excluded_count, router);
	if (constraints->via_count == PATH_VIA_MAX)
		return "one too many";

	constraints->via[constraints->via_count++] = router;
	return NULL;
}

/* One value of a keyword or a leaf. Returns what is wrong with it, if anything is. */
static const char *add_value(struct ospf6_constraints *constraints, const char *name,
			     const char *value)
{
	struct ospf6_link_constraints *links = &constraints->links;

	for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
		if (strmatch(name, affinity_names[kind]))
			return add_color(links, kind, value);
	if (strmatch(name, "exclude-srlg"))
		return add_srlg(links, value);
	if (strmatch(name, "exclude-node") || strmatch(name, "include-node"))
		return add_router(constraints, *name == 'e', value);

	if (strmatch(name, "algorithm"))
		links->algorithm = strtoul(value, NULL, 10);
	else if (strmatch(name, "metric-type"))
		links->metric_type = metric_type_of(value);
	else if (strmatch(name, "minimum-bandwidth"))
		links->minimum_bandwidth = strtoul(value, NULL, 10);
	else if (strmatch(name, "max-metric"))
		links->bounded_type = metric_type_of(value);
	else if (strmatch(name, "max-sids"))
		constraints->max_sids = strtoul(value, NULL, 10);
	return NULL;
}

static bool parse_list(struct vty *vty, struct ospf6_constraints *constraints, const char *name,
		       const char *list)
{
	char *copy = XSTRDUP(MTYPE_TMP, list), *rest = copy, *value;
	const char *fault = NULL;

	while (!fault && (value = strsep(&rest, ","))) {
		fault = *value ? add_value(constraints, name, value) : "empty";
		if (fault)
			vty_out(vty, "%% %s: \"%s\" is %s\n", name, value, fault);
	}
	XFREE(MTYPE_TMP, copy);
	return !fault;
}

bool ospf6_constraints_parse(struct vty *vty, int argc, struct cmd_token *argv[],
			     struct ospf6_constraints *constraints)
{
	const char *fault;
	char text[128];

	ospf6_constraints_init(constraints);
	for (int i = 0; i + 1 < argc; i++) {
		const struct cmd_token *value = argv[i + 1];

		if (argv[i]->type != WORD_TKN || strmatch(argv[i]->text, "vrf"))
			continue;
		if (strmatch(argv[i]->text, "max-metric"))
			constraints->bound = strtoul(argv[i + 2]->arg, NULL, 10);
		if (!parse_list(vty, constraints, argv[i]->text,
				value->type == WORD_TKN ? value->text : value->arg))
			return false;
	}

	fault = ospf6_constraints_fault(constraints, text, sizeof(text));
	if (fault)
		vty_out(vty, "%% %s\n", fault);
	return !fault;
}

const char *ospf6_constraints_fault(const struct ospf6_constraints *constraints, char *text,
				    size_t size)
{
	const struct ospf6_link_constraints *links = &constraints->links;

	*text = '\0';
	if (links->algorithm > SR_ALGORITHM_STRICT_SPF &&
	    !ospf6_algorithm_is_flexible(links->algorithm))
		snprintfrr(text, size, OSPF6_UNSUPPORTED_ALGORITHM, links->algorithm);

	for (size_t i = 0; i < constraints->via_count; i++)
		for (size_t j = 0; j < links->excluded_count; j++)
			if (constraints->via[i] == links->excluded[j])
				snprintfrr(text, size, "a path cannot both pass and avoid %pI4",
					   &constraints->via[i]);

	for (size_t i = 0; i < links->color_counts[PATH_EXCLUDE_ANY]; i++)
		for (size_t j = 0; j < links->color_counts[PATH_INCLUDE_ALL]; j++)
			if (strmatch(links->colors[PATH_EXCLUDE_ANY][i],
				     links->colors[PATH_INCLUDE_ALL][j]))
				snprintfrr(text, size, "a link cannot both have and lack %s",
					   links->colors[PATH_INCLUDE_ALL][j]);
	return *text ? text : NULL;
}

void ospf6_constraints_edit(struct vty *vty, const char *xpath,
			    const struct ospf6_constraints *constraints)
{
	const struct ospf6_link_constraints *links = &constraints->links;

	ospf6_edit_create(vty, xpath, ".");
	ospf6_edit_leaf(vty, xpath, "algorithm", "%u", links->algorithm);
	if (links->metric_type != OSPF6_METRIC_UNSET)
		ospf6_edit_leaf(vty, xpath, "metric-type", "%s",
				ospf6_metric_type_name(links->metric_type));
	for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
		for (size_t i = 0; i < links->color_counts[kind]; i++)
			ospf6_edit_create(vty, xpath, "%s[.='%s']", affinity_names[kind],
					  links->colors[kind][i]);
	for (size_t i = 0; i < links->srlg_count; i++)
		ospf6_edit_create(vty, xpath, "exclude-srlg[.='%u']", links->srlgs[i]);
	if (links->minimum_bandwidth)
		ospf6_edit_leaf(vty, xpath, "minimum-bandwidth", "%u", links->minimum_bandwidth);
	for (size_t i = 0; i < links->excluded_count; i++)
		ospf6_edit_create(vty, xpath, "exclude-node[.='%pI4']", &links->excluded[i]);

	for (size_t i = 0; i < constraints->via_count; i++) {
		char leaf[sizeof("include-node[index='255']/router")];

		snprintf(leaf, sizeof(leaf), "include-node[index='%u']/router", (uint8_t)(i + 1));
		ospf6_edit_leaf(vty, xpath, leaf, "%pI4", &constraints->via[i]);
	}
	if (links->bounded_type != OSPF6_METRIC_UNSET) {
		ospf6_edit_leaf(vty, xpath, "max-metric/type", "%s",
				ospf6_metric_type_name(links->bounded_type));
		ospf6_edit_leaf(vty, xpath, "max-metric/value", "%u", constraints->bound);
	}
	if (constraints->max_sids)
		ospf6_edit_leaf(vty, xpath, "max-sids", "%u", constraints->max_sids);
}

void ospf6_constraints_read(const struct lyd_node *dnode, struct ospf6_constraints *constraints)
{
	const char *via[PATH_VIA_MAX] = {};

	ospf6_constraints_init(constraints);
	for (const struct lyd_node *child = lyd_child(dnode); child; child = child->next) {
		const char *name = child->schema->name;

		if (strmatch(name, "include-node")) {
			via[child_number(child, "index") - 1] = child_text(child, "router");
		} else if (strmatch(name, "max-metric")) {
			add_value(constraints, name, child_text(child, "type"));
			constraints->bound = child_number(child, "value");
		} else if (child->schema->nodetype & LYD_NODE_TERM) {
			add_value(constraints, name, lyd_get_value(child));
		}
	}
	for (size_t i = 0; i < PATH_VIA_MAX; i++)
		if (via[i])
			add_router(constraints, false, via[i]);
}

static void write_item(struct sbuf *text, const char *name, size_t index, const char *value)
{
	if (index)
		sbuf_push(text, 0, ",%s", value);
	else
		sbuf_push(text, 0, " %s %s", name, value);
}

void ospf6_constraints_write(struct sbuf *text, const struct ospf6_constraints *constraints)
{
	const struct ospf6_link_constraints *links = &constraints->links;
	char value[INET_ADDRSTRLEN];

	if (links->algorithm)
		sbuf_push(text, 0, " algorithm %u", links->algorithm);
	if (links->metric_type != OSPF6_METRIC_UNSET)
		sbuf_push(text, 0, " metric-type %s", ospf6_metric_type_name(links->metric_type));
	for (int kind = 0; kind < PATH_AFFINITY_COUNT; kind++)
		for (size_t i = 0; i < links->color_counts[kind]; i++)
			write_item(text, affinity_names[kind], i, links->colors[kind][i]);
	for (size_t i = 0; i < links->srlg_count; i++) {
		snprintf(value, sizeof(value), "%u", links->srlgs[i]);
		write_item(text, "exclude-srlg", i, value);
	}
	if (links->minimum_bandwidth)
		sbuf_push(text, 0, " minimum-bandwidth %u", links->minimum_bandwidth);
	for (size_t i = 0; i < links->excluded_count; i++)
		write_item(text, "exclude-node", i,
			   inet_ntop(AF_INET, &links->excluded[i], value, sizeof(value)));
	for (size_t i = 0; i < constraints->via_count; i++)
		write_item(text, "include-node", i,
			   inet_ntop(AF_INET, &constraints->via[i], value, sizeof(value)));
	if (links->bounded_type != OSPF6_METRIC_UNSET)
		sbuf_push(text, 0, " max-metric %s %u", ospf6_metric_type_name(links->bounded_type),
			  constraints->bound);
	if (constraints->max_sids)
		sbuf_push(text, 0, " max-sids %u", constraints->max_sids);
}
