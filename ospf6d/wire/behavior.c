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
	return NULL;
}
