// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Random numbers that are the same on every machine, for property tests.
 */

#include <zebra.h>

#include "seeded.h"
#include "tap.h"

static uint64_t state;

void for_seeds(unsigned int count, void (*property)(void))
{
	for (unsigned int seed = 1; seed <= count; seed++) {
		state = seed;
		tap_context("seed %u", seed);
		property();
	}
}

/* SplitMix64, under which neighboring seeds give unrelated sequences */
uint32_t random32(void)
{
	uint64_t mixed;

	state += 0x9e3779b97f4a7c15ULL;
	mixed = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9ULL;
	mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111ebULL;
	return mixed ^ (mixed >> 31);
}

uint32_t random_below(uint32_t limit)
{
	return random32() % limit;
}

bool one_in(uint32_t odds)
{
	return !random_below(odds);
}

void random_fill(void *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		((uint8_t *)bytes)[i] = random32();
}
