// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Random numbers that are the same on every machine, for property tests.
 */

#ifndef OSPF6_UNIT_SEEDED_H
#define OSPF6_UNIT_SEEDED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Runs the property once for each seed. A failure names its seed. */
extern void for_seeds(unsigned int count, void (*property)(void));

extern uint32_t random32(void);
extern uint32_t random_below(uint32_t limit);
extern bool one_in(uint32_t odds);
extern void random_fill(void *bytes, size_t count);

#endif /* OSPF6_UNIT_SEEDED_H */
