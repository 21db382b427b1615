// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The show commands, on whatever the LSAs have left. Their JSON has to parse.
 */

#include <zebra.h>

#include "lib/json.h"
#include "lib/jhash.h"

#include "router.h"

static const char *const forms[] = {
	"database",
	"database detail",
	"database dump",
	"database srv6-locator detail",
	"database e-router internal",
	"segment-routing srv6",
	"segment-routing srv6 node",
	"segment-routing srv6 locator",
	"segment-routing srv6 sid",
	"segment-routing srv6 route",
	"segment-routing srv6 prefix",
	"segment-routing srv6 counters",
	"segment-routing srv6 traffic",
	"segment-routing srv6 path 7.7.7.7 metric-type delay max-metric igp 50",
	"segment-routing srv6 path fd00:0:7::1 from 2.2.2.2 include-node 3.3.3.3",
	"segment-routing srv6 policy detail",
	"segment-routing history",
	"delay-measurement",
	"maintenance",
	"mpls-te",
	"segment-routing mpls",
	"segment-routing mpls node",
	"segment-routing mpls prefix-sid",
	"segment-routing mpls adjacency-sid",
	"segment-routing mpls route",
	"segment-routing mpls counters",
	"flex-algo",
	"flex-algo 128",
	"fast-reroute",
	"fast-reroute summary",
	"fast-reroute fd00:0:7::/48",
	"fast-reroute 2001:db8::7/128",
};

static void check_command(const char *line, bool json)
{
	char *output = router_command(line);

	if (json) {
		json_object *parsed = json_tokener_parse(output);

		assertf(parsed, "%s: %s", line, output);
		json_object_put(parsed);
	}
	XFREE(MTYPE_TMP, output);
}

static void check_output(const char *form, bool json)
{
	char line[128];

	snprintf(line, sizeof(line), "show ipv6 ospf6 %s%s", form, json ? " json" : "");
	check_command(line, json);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	bool json = jhash(data, size, 0) & 1;

	router_feed(data, size);

	/* With an odd size, the graph is behind the LSAs. */
	if (size % 2 == 0)
		world_run(300);

	for (size_t i = 0; i < array_size(forms); i++)
		check_output(forms[i], json);
	check_output("segment-routing topology dot", false);
	check_output("segment-routing topology algorithm 128 dot", false);
	check_output("segment-routing srv6 path 7.7.7.7 algorithm 128 dot", false);
	if (json)
		check_command("show yang operational-data /frr-ospf6-sr-state:ospf6", true);
	router_forget();
	return 0;
}
