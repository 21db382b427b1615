// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The behavior table against the IANA registry "SRv6 Endpoint Behaviors".
 */

#include <zebra.h>

#include "ospf6d/wire/behavior.h"

#include "tap.h"

/* The registry's words, for the code points that OSPFv3 carries */
static const char *const registry[] = {
	[1] = "End",
	[2] = "End with PSP",
	[3] = "End with USP",
	[4] = "End with PSP & USP",
	[5] = "End.X",
	[6] = "End.X with PSP",
	[7] = "End.X with USP",
	[8] = "End.X with PSP & USP",
	[16] = "End.DX6",
	[17] = "End.DX4",
	[18] = "End.DT6",
	[19] = "End.DT4",
	[20] = "End.DT46",
	[28] = "End with USD",
	[29] = "End with PSP & USD",
	[30] = "End with USP & USD",
	[31] = "End with PSP, USP & USD",
	[32] = "End.X with USD",
	[33] = "End.X with PSP & USD",
	[34] = "End.X with USP & USD",
	[35] = "End.X with PSP, USP & USD",
	[43] = "End with NEXT-CSID",
	[44] = "End with NEXT-CSID & PSP",
	[45] = "End with NEXT-CSID & USP",
	[46] = "End with NEXT-CSID, PSP & USP",
	[47] = "End with NEXT-CSID & USD",
	[48] = "End with NEXT-CSID, PSP & USD",
	[49] = "End with NEXT-CSID, USP & USD",
	[50] = "End with NEXT-CSID, PSP, USP & USD",
	[52] = "End.X with NEXT-CSID",
	[53] = "End.X with NEXT-CSID & PSP",
	[54] = "End.X with NEXT-CSID & USP",
	[55] = "End.X with NEXT-CSID, PSP & USP",
	[56] = "End.X with NEXT-CSID & USD",
	[57] = "End.X with NEXT-CSID, PSP & USD",
	[58] = "End.X with NEXT-CSID, USP & USD",
	[59] = "End.X with NEXT-CSID, PSP, USP & USD",
	[60] = "End.DX6 with NEXT-CSID",
	[61] = "End.DX4 with NEXT-CSID",
	[62] = "End.DT6 with NEXT-CSID",
	[63] = "End.DT4 with NEXT-CSID",
	[64] = "End.DT46 with NEXT-CSID",
};

/* Where each may appear: RFC 9513 table 1 */
static const struct {
	const char *name;
	bool per_link;
} actions[] = {
	[ZEBRA_SEG6_LOCAL_ACTION_END] = { "End", false },
	[ZEBRA_SEG6_LOCAL_ACTION_END_X] = { "End.X", true },
	[ZEBRA_SEG6_LOCAL_ACTION_END_DX6] = { "End.DX6", true },
	[ZEBRA_SEG6_LOCAL_ACTION_END_DX4] = { "End.DX4", true },
	[ZEBRA_SEG6_LOCAL_ACTION_END_DT6] = { "End.DT6", false },
	[ZEBRA_SEG6_LOCAL_ACTION_END_DT4] = { "End.DT4", false },
	[ZEBRA_SEG6_LOCAL_ACTION_END_DT46] = { "End.DT46", false },
};

static bool is_carried(size_t codepoint)
{
	return codepoint < array_size(registry) && registry[codepoint];
}

static uint32_t flavors_named_in(const char *words)
{
	uint32_t flavors = 0;

	if (strstr(words, "PSP"))
		SET_SRV6_FLV_OP(flavors, ZEBRA_SEG6_LOCAL_FLV_OP_PSP);
	if (strstr(words, "USP"))
		SET_SRV6_FLV_OP(flavors, ZEBRA_SEG6_LOCAL_FLV_OP_USP);
	if (strstr(words, "USD"))
		SET_SRV6_FLV_OP(flavors, ZEBRA_SEG6_LOCAL_FLV_OP_USD);
	if (strstr(words, "NEXT-CSID") || words[0] == 'u')
		SET_SRV6_FLV_OP(flavors, ZEBRA_SEG6_LOCAL_FLV_OP_NEXT_CSID);
	return flavors;
}

static void no_other_code_point_is_known(void)
{
	for (size_t codepoint = 0; codepoint <= UINT16_MAX; codepoint++) {
		tap_context("code point %zu", codepoint);
		EXPECT_EQ(ospf6_behavior_by_codepoint(codepoint) != NULL, is_carried(codepoint));
	}
}

static void each_means_what_the_registry_says(void)
{
	for (size_t codepoint = 0; codepoint < array_size(registry); codepoint++) {
		const struct ospf6_behavior *behavior = ospf6_behavior_by_codepoint(codepoint);
		const char *words = registry[codepoint];
		char action[16];

		if (!words)
			continue;
		tap_context("%s", words);
		snprintf(action, sizeof(action), "%.*s", (int)strcspn(words, " "), words);
		EXPECT(behavior);
		if (!behavior)
			continue;
		EXPECT_STR(actions[behavior->action].name, action);
		EXPECT_EQ(behavior->per_link, actions[behavior->action].per_link);
		EXPECT_EQ(behavior->flavors, flavors_named_in(words));
		EXPECT_EQ(behavior->flavors, flavors_named_in(behavior->name));
		EXPECT(ospf6_behavior_by_action(behavior->action, behavior->flavors) == behavior);
	}
}

/* The registry's ranges with RFC 9800 as their reference, beyond those that we use */
static bool is_only_named(size_t codepoint)
{
	return (codepoint >= 85 && codepoint <= 97) || (codepoint >= 101 && codepoint <= 112) ||
	       (codepoint >= 114 && codepoint <= 124) || (codepoint >= 127 && codepoint <= 141);
}

static void every_behavior_of_rfc_9800_has_a_name(void)
{
	for (size_t codepoint = 0; codepoint <= UINT16_MAX; codepoint++) {
		const char *name = ospf6_behavior_name(codepoint);

		tap_context("code point %zu", codepoint);
		EXPECT_EQ(name != NULL, is_carried(codepoint) || is_only_named(codepoint));
		if (name && is_only_named(codepoint))
			EXPECT(strstr(name, codepoint < 100 ? " NEXT-CSID" : " REPLACE-CSID"));
	}
	EXPECT_STR(ospf6_behavior_name(92), "End.T NEXT-CSID PSP/USP/USD");
	EXPECT_STR(ospf6_behavior_name(141), "End.XLBS REPLACE-CSID");
}

static void no_other_action_is_known(void)
{
	EXPECT(!ospf6_behavior_by_action(ZEBRA_SEG6_LOCAL_ACTION_END_T, 0));
	EXPECT(!ospf6_behavior_by_action(ZEBRA_SEG6_LOCAL_ACTION_END_DT6, OSPF6_FLAVOR_PSP));
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(no_other_code_point_is_known),
		TAP_TEST(each_means_what_the_registry_says),
		TAP_TEST(every_behavior_of_rfc_9800_has_a_name),
		TAP_TEST(no_other_action_is_known),
	};

	return tap_run(tests, array_size(tests), NULL);
}
