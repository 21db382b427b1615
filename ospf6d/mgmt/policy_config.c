// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading, checking and writing the configuration of SR Policies.
 */

#include <zebra.h>

#include "ospf6d/mgmt/constraints.h"
#include "ospf6d/mgmt/model.h"

static struct in6_addr child_address(const struct lyd_node *parent, const char *name)
{
	const struct lyd_node *leaf = next_named(lyd_child(parent), name);
	struct in6_addr address = {};

	if (leaf)
		inet_pton(AF_INET6, lyd_get_value(leaf), &address);
	return address;
}

static bool child_is_true(const struct lyd_node *parent, const char *name)
{
	return strmatch(child_text(parent, name), "true");
}

struct srv6_policy_key ospf6_policy_key_read(const struct lyd_node *dnode)
{
	return (struct srv6_policy_key){ child_number(dnode, "color"),
					 child_address(dnode, "endpoint") };
}

static void read_list(const struct lyd_node *dnode, struct ospf6_explicit_list *list)
{
	const struct lyd_node *by_index[OSPF6_EXPLICIT_SIDS_MAX] = {}, *segment;

	memset(list, 0, sizeof(*list));
	list->number = child_number(dnode, "number");
	list->weight = child_number(dnode, "weight");
	list->is_unchecked = child_is_true(dnode, "unchecked");
	each_child(dnode, "segment", segment)
		by_index[child_number(segment, "index") - 1] = segment;
	for (size_t i = 0; i < OSPF6_EXPLICIT_SIDS_MAX; i++)
		if (by_index[i])
			list->sids[list->sid_count++] = child_address(by_index[i], "sid");
}

static int list_compare(const void *a, const void *b)
{
	return ((const struct ospf6_explicit_list *)a)->number -
	       ((const struct ospf6_explicit_list *)b)->number;
}

static int candidate_compare(const void *a, const void *b)
{
	return numcmp(((const struct ospf6_candidate_path *)b)->preference,
		      ((const struct ospf6_candidate_path *)a)->preference);
}

static void read_candidate(const struct lyd_node *dnode, struct ospf6_candidate_path *candidate)
{
	const struct lyd_node *child;

	candidate->preference = child_number(dnode, "preference");
	ospf6_constraints_read(next_named(lyd_child(dnode), "dynamic"), &candidate->constraints);
	each_child(dnode, "segment-list", child)
		read_list(child, darr_append(candidate->lists));
	if (candidate->lists)
		qsort(candidate->lists, darr_len(candidate->lists), sizeof(*candidate->lists),
		      list_compare);
}

void ospf6_policy_config_read(const struct lyd_node *dnode, struct ospf6_policy_config *config)
{
	const struct lyd_node *child;

	*config = (struct ospf6_policy_config){ ospf6_policy_key_read(dnode),
						child_is_true(dnode, "drop-upon-invalid") };
	if (strmatch(dnode->schema->name, "on-demand")) {
		struct ospf6_candidate_path *candidate = darr_appendz(config->candidates);

		/* The default of RFC 9256 section 2.7 */
		candidate->preference = 100;
		ospf6_constraints_read(next_named(lyd_child(dnode), "dynamic"),
				       &candidate->constraints);
		return;
	}

	each_child(dnode, "binding-sid", child) {
		config->has_binding = true;
		config->binding_value = child_address(child, "value");
	}
	each_child(dnode, "candidate-path", child)
		read_candidate(child, darr_appendz(config->candidates));
	if (config->candidates)
		qsort(config->candidates, darr_len(config->candidates), sizeof(*config->candidates),
		      candidate_compare);
}

static bool check_constraints(struct nb_cb_pre_validate_args *args, const struct lyd_node *dnode)
{
	struct ospf6_constraints constraints;
	char text[128];

	ospf6_constraints_read(dnode, &constraints);
	return !ospf6_constraints_fault(&constraints, text, sizeof(text)) ||
	       refuse(args, "%s", text);
}

bool ospf6_policy_takes_address(const struct in6_addr *address)
{
	return ospf6_address_is_global(address) && !IN6_IS_ADDR_V4MAPPED(address);
}

static bool check_address(struct nb_cb_pre_validate_args *args, const struct lyd_node *parent,
			  const char *name, const char *what)
{
	struct in6_addr address = child_address(parent, name);

	return ospf6_policy_takes_address(&address) ||
	       refuse(args, "%s %pI6 is not a global unicast address", what, &address);
}

static bool check_candidate(struct nb_cb_pre_validate_args *args, const struct lyd_node *dnode)
{
	const struct lyd_node *dynamic = next_named(lyd_child(dnode), "dynamic"), *list, *segment;

	if (!dynamic == !next_named(lyd_child(dnode), "segment-list"))
		return refuse(args, "the candidate path of preference %s must be dynamic or explicit",
			      child_text(dnode, "preference"));

	each_child(dnode, "segment-list", list)
		each_child(list, "segment", segment)
			if (!check_address(args, segment, "sid", "SID"))
				return false;
	return !dynamic || check_constraints(args, dynamic);
}

/* Adds its binding SID to the values. */
static bool check_policy(struct nb_cb_pre_validate_args *args, const struct lyd_node *dnode,
			 struct in6_addr **values)
{
	const struct lyd_node *child;

	each_child(dnode, "candidate-path", child)
		if (!check_candidate(args, child))
			return false;
	each_child(dnode, "binding-sid", child) {
		if (!next_named(lyd_child(child), "value"))
			continue;
		if (!check_address(args, child, "value", "SID"))
			return false;
		darr_push(*values, child_address(child, "value"));
	}
	return check_address(args, dnode, "endpoint", "The endpoint");
}

static int address_compare(const void *a, const void *b)
{
	return IPV6_ADDR_CMP(a, b);
}

/* RFC 9256 section 6.1 */
static bool check_distinct(struct nb_cb_pre_validate_args *args, struct in6_addr *values)
{
	if (values)
		qsort(values, darr_len(values), sizeof(*values), address_compare);
	for (size_t i = 1; i < darr_len(values); i++)
		if (IPV6_ADDR_SAME(&values[i - 1], &values[i]))
			return refuse(args, "SID %pI6 is taken by another policy or 'sid' line",
				      &values[i]);
	return true;
}

bool ospf6_policy_config_check(struct nb_cb_pre_validate_args *args)
{
	struct in6_addr *values = NULL;
	const struct lyd_node *child;
	bool is_valid = true;

	each_child(args->dnode, "on-demand", child)
		is_valid = is_valid &&
			   check_constraints(args, next_named(lyd_child(child), "dynamic"));
	each_child(args->dnode, "policy", child)
		is_valid = is_valid && check_policy(args, child, &values);
	each_child(args->dnode, "sid", child)
		darr_push(values, child_address(child, "value"));

	is_valid = is_valid && check_distinct(args, values);
	darr_free(values);
	return is_valid;
}

static void write_constraints(struct vty *vty, const struct ospf6_constraints *constraints)
{
	struct sbuf text;

	sbuf_init(&text, NULL, 0);
	ospf6_constraints_write(&text, constraints);
	vty_out(vty, "%s", sbuf_buf(&text));
	sbuf_free(&text);
}

static void write_candidate(struct vty *vty, const struct ospf6_candidate_path *candidate)
{
	const struct ospf6_explicit_list *list;

	if (!candidate->lists) {
		vty_out(vty, "   candidate-path preference %u dynamic", candidate->preference);
		write_constraints(vty, &candidate->constraints);
		vty_out(vty, "\n");
	}

	darr_foreach_p (candidate->lists, list) {
		vty_out(vty, "   candidate-path preference %u explicit", candidate->preference);
		if (list->number != 1)
			vty_out(vty, " list %u", list->number);
		if (list->weight != 1)
			vty_out(vty, " weight %u", list->weight);
		if (list->is_unchecked)
			vty_out(vty, " unchecked");
		for (size_t i = 0; i < list->sid_count; i++)
			vty_out(vty, " %pI6", &list->sids[i]);
		vty_out(vty, "\n");
	}
}

static void write_policy(struct vty *vty, const struct ospf6_policy_config *config)
{
	const struct ospf6_candidate_path *candidate;

	vty_out(vty, "  policy color %u endpoint %pI6\n", config->key.color, &config->key.endpoint);
	if (config->has_binding && IN6_IS_ADDR_UNSPECIFIED(&config->binding_value))
		vty_out(vty, "   binding-sid\n");
	else if (config->has_binding)
		vty_out(vty, "   binding-sid %pI6\n", &config->binding_value);
	if (config->drops)
		vty_out(vty, "   drop-upon-invalid\n");
	darr_foreach_p (config->candidates, candidate)
		write_candidate(vty, candidate);
	vty_out(vty, "  exit\n");
}

void ospf6_policy_config_write(struct vty *vty, const struct lyd_node *srv6)
{
	struct ospf6_policy_config config;
	const struct lyd_node *child;

	each_child(srv6, "on-demand", child) {
		ospf6_policy_config_read(child, &config);
		vty_out(vty, "  on-demand color %u", config.key.color);
		write_constraints(vty, &config.candidates[0].constraints);
		vty_out(vty, "%s\n", config.drops ? " drop-upon-invalid" : "");
		ospf6_policy_config_fini(&config);
	}
	each_child(srv6, "policy", child) {
		ospf6_policy_config_read(child, &config);
		write_policy(vty, &config);
		ospf6_policy_config_fini(&config);
	}
}
