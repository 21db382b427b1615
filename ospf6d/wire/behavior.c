// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Endpoint behaviors: the one table behind what is installed, advertised and shown.
 */

#include <zebra.h>

#include "ospf6d/wire/behavior.h"

#define PSP  OSPF6_FLAVOR_PSP
#define USP  OSPF6_FLAVOR_USP
#define USD  OSPF6_FLAVOR_USD
#define NEXT OSPF6_FLAVOR_NEXT_CSID

#define ACTION(name) ZEBRA_SEG6_LOCAL_ACTION_##name

#define PER_NODE false
#define PER_LINK true

static const struct ospf6_behavior behaviors[] = {
	/* RFC 9513 section 11 */
	{ "End", 1, ACTION(END), 0, PER_NODE, .in_linux = true },
	{ "End PSP", 2, ACTION(END), PSP, PER_NODE, .in_linux = true },
	{ "End USP", 3, ACTION(END), USP, PER_NODE, .in_linux = false },
	{ "End PSP/USP", 4, ACTION(END), PSP | USP, PER_NODE, .in_linux = false },
	{ "End.X", 5, ACTION(END_X), 0, PER_LINK, .in_linux = true },
	{ "End.X PSP", 6, ACTION(END_X), PSP, PER_LINK, .in_linux = false },
	{ "End.X USP", 7, ACTION(END_X), USP, PER_LINK, .in_linux = false },
	{ "End.X PSP/USP", 8, ACTION(END_X), PSP | USP, PER_LINK, .in_linux = false },
	{ "End.DX6", 16, ACTION(END_DX6), 0, PER_LINK, .in_linux = true },
	{ "End.DX4", 17, ACTION(END_DX4), 0, PER_LINK, .in_linux = true },
	{ "End.DT6", 18, ACTION(END_DT6), 0, PER_NODE, .in_linux = true },
	{ "End.DT4", 19, ACTION(END_DT4), 0, PER_NODE, .in_linux = true },
	{ "End.DT46", 20, ACTION(END_DT46), 0, PER_NODE, .in_linux = true },
	{ "End USD", 28, ACTION(END), USD, PER_NODE, .in_linux = false },
	{ "End PSP/USD", 29, ACTION(END), PSP | USD, PER_NODE, .in_linux = false },
	{ "End USP/USD", 30, ACTION(END), USP | USD, PER_NODE, .in_linux = false },
	{ "End PSP/USP/USD", 31, ACTION(END), PSP | USP | USD, PER_NODE, .in_linux = false },
	{ "End.X USD", 32, ACTION(END_X), USD, PER_LINK, .in_linux = false },
	{ "End.X PSP/USD", 33, ACTION(END_X), PSP | USD, PER_LINK, .in_linux = false },
	{ "End.X USP/USD", 34, ACTION(END_X), USP | USD, PER_LINK, .in_linux = false },
	{ "End.X PSP/USP/USD", 35, ACTION(END_X), PSP | USP | USD, PER_LINK, .in_linux = false },

	/* RFC 9800 section 8. Linux accepts uN with PSP, but does not pop. */
	{ "uN", 43, ACTION(END), NEXT, PER_NODE, .in_linux = true },
	{ "uN PSP", 44, ACTION(END), NEXT | PSP, PER_NODE, .in_linux = false },
	{ "uN USP", 45, ACTION(END), NEXT | USP, PER_NODE, .in_linux = false },
	{ "uN PSP/USP", 46, ACTION(END), NEXT | PSP | USP, PER_NODE, .in_linux = false },
	{ "uN USD", 47, ACTION(END), NEXT | USD, PER_NODE, .in_linux = false },
	{ "uN PSP/USD", 48, ACTION(END), NEXT | PSP | USD, PER_NODE, .in_linux = false },
	{ "uN USP/USD", 49, ACTION(END), NEXT | USP | USD, PER_NODE, .in_linux = false },
	{ "uN PSP/USP/USD", 50, ACTION(END), NEXT | PSP | USP | USD, PER_NODE, .in_linux = false },
	{ "uA", 52, ACTION(END_X), NEXT, PER_LINK, .in_linux = true },
	{ "uA PSP", 53, ACTION(END_X), NEXT | PSP, PER_LINK, .in_linux = false },
	{ "uA USP", 54, ACTION(END_X), NEXT | USP, PER_LINK, .in_linux = false },
	{ "uA PSP/USP", 55, ACTION(END_X), NEXT | PSP | USP, PER_LINK, .in_linux = false },
	{ "uA USD", 56, ACTION(END_X), NEXT | USD, PER_LINK, .in_linux = false },
	{ "uA PSP/USD", 57, ACTION(END_X), NEXT | PSP | USD, PER_LINK, .in_linux = false },
	{ "uA USP/USD", 58, ACTION(END_X), NEXT | USP | USD, PER_LINK, .in_linux = false },
	{ "uA PSP/USP/USD", 59, ACTION(END_X), NEXT | PSP | USP | USD, PER_LINK,
	  .in_linux = false },

	/* Registered with IANA and sent by vendors, though no RFC defines them */
	{ "uDX6", 60, ACTION(END_DX6), NEXT, PER_LINK, .in_linux = false },
	{ "uDX4", 61, ACTION(END_DX4), NEXT, PER_LINK, .in_linux = false },
	{ "uDT6", 62, ACTION(END_DT6), NEXT, PER_NODE, .in_linux = false },
	{ "uDT4", 63, ACTION(END_DT4), NEXT, PER_NODE, .in_linux = false },
	{ "uDT46", 64, ACTION(END_DT46), NEXT, PER_NODE, .in_linux = false },
};

/* RFC 9513 section 11 has no place for it, so a received one stays unknown. */
static const struct ospf6_behavior binding = {
	"End.B6.Encaps", 14, ACTION(END_B6_ENCAP), 0, PER_NODE, .in_linux = true,
};

/* The rest of RFC 9800, which we only show and pass on. The places follow RFC 9513 table 1. */
static const struct foreign_behavior {
	const char *name;
	uint16_t codepoint;
	enum { ANYWHERE, AT_NODE, AT_LINK } place;
} foreign_behaviors[] = {
	{ "End.T NEXT-CSID", 85, ANYWHERE },
	{ "End.T NEXT-CSID PSP", 86, ANYWHERE },
	{ "End.T NEXT-CSID USP", 87, ANYWHERE },
	{ "End.T NEXT-CSID PSP/USP", 88, ANYWHERE },
	{ "End.T NEXT-CSID USD", 89, ANYWHERE },
	{ "End.T NEXT-CSID PSP/USD", 90, ANYWHERE },
	{ "End.T NEXT-CSID USP/USD", 91, ANYWHERE },
	{ "End.T NEXT-CSID PSP/USP/USD", 92, ANYWHERE },
	{ "End.B6.Encaps NEXT-CSID", 93, ANYWHERE },
	{ "End.B6.Encaps.Red NEXT-CSID", 94, ANYWHERE },
	{ "End.BM NEXT-CSID", 95, ANYWHERE },
	{ "End.LBS NEXT-CSID", 96, ANYWHERE },
	{ "End.XLBS NEXT-CSID", 97, ANYWHERE },
	{ "End REPLACE-CSID", 101, AT_NODE },
	{ "End REPLACE-CSID PSP", 102, AT_NODE },
	{ "End REPLACE-CSID USP", 103, AT_NODE },
	{ "End REPLACE-CSID PSP/USP", 104, AT_NODE },
	{ "End.X REPLACE-CSID", 105, AT_LINK },
	{ "End.X REPLACE-CSID PSP", 106, AT_LINK },
	{ "End.X REPLACE-CSID USP", 107, AT_LINK },
	{ "End.X REPLACE-CSID PSP/USP", 108, AT_LINK },
	{ "End.T REPLACE-CSID", 109, ANYWHERE },
	{ "End.T REPLACE-CSID PSP", 110, ANYWHERE },
	{ "End.T REPLACE-CSID USP", 111, ANYWHERE },
	{ "End.T REPLACE-CSID PSP/USP", 112, ANYWHERE },
	{ "End.B6.Encaps REPLACE-CSID", 114, ANYWHERE },
	{ "End.BM REPLACE-CSID", 115, ANYWHERE },
	{ "End.DX6 REPLACE-CSID", 116, AT_LINK },
	{ "End.DX4 REPLACE-CSID", 117, AT_LINK },
	{ "End.DT6 REPLACE-CSID", 118, AT_NODE },
	{ "End.DT4 REPLACE-CSID", 119, AT_NODE },
	{ "End.DT46 REPLACE-CSID", 120, AT_NODE },
	{ "End.DX2 REPLACE-CSID", 121, ANYWHERE },
	{ "End.DX2V REPLACE-CSID", 122, ANYWHERE },
	{ "End.DT2U REPLACE-CSID", 123, ANYWHERE },
	{ "End.DT2M REPLACE-CSID", 124, ANYWHERE },
	{ "End.B6.Encaps.Red REPLACE-CSID", 127, ANYWHERE },
	{ "End REPLACE-CSID USD", 128, AT_NODE },
	{ "End REPLACE-CSID PSP/USD", 129, AT_NODE },
	{ "End REPLACE-CSID USP/USD", 130, AT_NODE },
	{ "End REPLACE-CSID PSP/USP/USD", 131, AT_NODE },
	{ "End.X REPLACE-CSID USD", 132, AT_LINK },
	{ "End.X REPLACE-CSID PSP/USD", 133, AT_LINK },
	{ "End.X REPLACE-CSID USP/USD", 134, AT_LINK },
	{ "End.X REPLACE-CSID PSP/USP/USD", 135, AT_LINK },
	{ "End.T REPLACE-CSID USD", 136, ANYWHERE },
	{ "End.T REPLACE-CSID PSP/USD", 137, ANYWHERE },
	{ "End.T REPLACE-CSID USP/USD", 138, ANYWHERE },
	{ "End.T REPLACE-CSID PSP/USP/USD", 139, ANYWHERE },
	{ "End.LBS REPLACE-CSID", 140, ANYWHERE },
	{ "End.XLBS REPLACE-CSID", 141, ANYWHERE },
};

static const struct foreign_behavior *find_foreign(uint16_t codepoint)
{
	for (size_t i = 0; i < array_size(foreign_behaviors); i++)
		if (foreign_behaviors[i].codepoint == codepoint)
			return &foreign_behaviors[i];
	return NULL;
}

const struct ospf6_behavior *ospf6_behavior_by_codepoint(uint16_t codepoint)
{
	for (size_t i = 0; i < array_size(behaviors); i++)
		if (behaviors[i].codepoint == codepoint)
			return &behaviors[i];
	return NULL;
}

const struct ospf6_behavior *ospf6_behavior_by_action(enum seg6local_action_t action,
						      uint32_t flavors)
{
	for (size_t i = 0; i < array_size(behaviors); i++)
		if (behaviors[i].action == action && behaviors[i].flavors == flavors)
			return &behaviors[i];
	return action == binding.action && !flavors ? &binding : NULL;
}

const char *ospf6_behavior_name(uint16_t codepoint)
{
	const struct ospf6_behavior *behavior = ospf6_behavior_by_codepoint(codepoint);
	const struct foreign_behavior *foreign = behavior ? NULL : find_foreign(codepoint);

	if (behavior)
		return behavior->name;
	return foreign ? foreign->name : NULL;
}

bool ospf6_behavior_is_misplaced(uint16_t codepoint, bool per_link)
{
	const struct ospf6_behavior *behavior = ospf6_behavior_by_codepoint(codepoint);
	const struct foreign_behavior *foreign = behavior ? NULL : find_foreign(codepoint);

	if (behavior)
		return behavior->per_link != per_link;
	return foreign && foreign->place == (per_link ? AT_NODE : AT_LINK);
}
