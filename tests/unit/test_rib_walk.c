// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * zebra's northbound callbacks for the routes of a RIB. A walk may pause or end at any
 * route, so it must leave each node with the locks that it found.
 */

#include <zebra.h>

#include "lib/northbound.h"
#include "lib/srcdest_table.h"

#include "zebra/zebra_nb.h"
#include "zebra/zebra_router.h"

#include "tap.h"

/* In the table's order. An empty node joins the third and the fourth. */
static const char *const prefixes[] = {
	"fc00:0:1::/48", "fc00:0:2::/48", "fc00:1:4::/48", "fc00:1:5::/48", "fe80::/64",
};

static struct route_node *nodes[array_size(prefixes)];
static struct zebra_router_table rib;

static void fill(void)
{
	struct prefix prefix;

	rib.table = srcdest_table_init();
	for (size_t i = 0; i < array_size(prefixes); i++) {
		EXPECT(str2prefix(prefixes[i], &prefix));
		nodes[i] = route_node_get(rib.table, &prefix);
		nodes[i]->info = &rib;
	}
}

static void withdraw(size_t index)
{
	nodes[index]->info = NULL;
	route_unlock_node(nodes[index]);
	nodes[index] = NULL;
}

static void empty(void)
{
	route_table_finish(rib.table);
}

static const void *next(const void *entry)
{
	struct nb_cb_get_next_args args = { .parent_list_entry = &rib, .list_entry = entry };

	return lib_vrf_zebra_ribs_rib_route_get_next(&args);
}

static const void *resume_after(const char *prefix)
{
	struct yang_list_keys keys = { .num = 1 };
	struct nb_cb_lookup_entry_args args = { .parent_list_entry = &rib, .keys = &keys };

	strlcpy(keys.key[0], prefix, sizeof(keys.key[0]));
	return lib_vrf_zebra_ribs_rib_route_lookup_next(&args);
}

static void withdraw_all_expecting_one_lock_each(void)
{
	for (size_t i = 0; i < array_size(nodes); i++)
		if (nodes[i])
			EXPECT_EQ(route_node_get_lock_count(nodes[i]), 1);

	/* A lock on an empty node would keep it. */
	for (size_t i = 0; i < array_size(nodes); i++)
		if (nodes[i])
			withdraw(i);
	EXPECT_EQ(route_table_count(rib.table), 0);
}

static void a_walk_has_each_route_up_to_the_link_local_one(void)
{
	const void *entry = NULL;

	fill();
	for (size_t i = 0; i < 4; i++) {
		entry = next(entry);
		EXPECT(entry == nodes[i]);
	}
	EXPECT(!next(entry));
	withdraw_all_expecting_one_lock_each();
}

static void a_walk_resumes_after_a_route_that_has_gone(void)
{
	fill();
	EXPECT(next(NULL) == nodes[0]);
	withdraw(0);

	EXPECT(resume_after(prefixes[0]) == nodes[1]);
	EXPECT(next(nodes[1]) == nodes[2]);
	withdraw_all_expecting_one_lock_each();
}

static void a_walk_does_not_resume_at_an_empty_or_link_local_node(void)
{
	fill();
	EXPECT(resume_after(prefixes[1]) == nodes[2]);
	EXPECT(!resume_after(prefixes[3]));
	withdraw_all_expecting_one_lock_each();
}

static void a_walk_passes_through_routes_with_a_source(void)
{
	struct route_node *sourced;
	struct prefix_ipv6 source;

	fill();
	EXPECT(str2prefix_ipv6("2001:db8::/32", &source));
	sourced = srcdest_rnode_get(rib.table, &nodes[0]->p, &source);
	sourced->info = &rib;

	EXPECT(next(next(NULL)) == sourced);
	EXPECT(next(sourced) == nodes[1]);
	sourced->info = NULL;
	route_unlock_node(sourced);
	withdraw_all_expecting_one_lock_each();
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(a_walk_has_each_route_up_to_the_link_local_one),
		TAP_TEST(a_walk_resumes_after_a_route_that_has_gone),
		TAP_TEST(a_walk_does_not_resume_at_an_empty_or_link_local_node),
		TAP_TEST(a_walk_passes_through_routes_with_a_source),
	};

	return tap_run(tests, array_size(tests), empty);
}
