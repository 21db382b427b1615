// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From a packet to zebra. Whatever the LSAs say, computing everything anew changes no route,
 * and none is left when they are gone.
 */

#include <zebra.h>

#include "lib/json.h"

#include "ospf6d/ospf6_sr_reconcile.h"
#include "ospf6d/protect/tilfa_scope.h"
#include "ospf6d/route/routing.h"
#include "ospf6d/spf/trees.h"
#include "router.h"

static void expect_routes(json_object *expected, const char *when)
{
	json_object *routes = world_routes();

	assertf(json_object_equal(routes, expected), "%s, the routes are\n%s\nand not\n%s", when,
		json_object_to_json_string(routes), json_object_to_json_string(expected));
	json_object_put(routes);
}

static void compute_anew(struct ospf6_sr *sr)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, node, area))
		for (int algorithm = 0; algorithm <= UINT8_MAX; algorithm++)
			ospf6_sr_tree_drop(area, algorithm);
	ospf6_sr_routing_touch_all(sr);
	ospf6_tilfa_outdate_scenes(sr);
	ospf6_sr_run_spf(sr);
	router_settle();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ospf6_sr *sr = router()->sr;
	json_object *alone = world_routes(), *routes;

	router_feed(data, size);
	router_settle();

	routes = world_routes();
	compute_anew(sr);
	expect_routes(routes, "computed anew");
	json_object_put(routes);

	router_forget();
	expect_routes(alone, "without the LSAs");
	json_object_put(alone);
	return 0;
}
