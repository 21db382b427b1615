// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the drivers for tests/oracle share: whole numbers in, JSON out.
 */

#ifndef OSPF6_UNIT_NUMBERS_H
#define OSPF6_UNIT_NUMBERS_H

#include <stdint.h>

/* Both end the program if the input has no such number. */
extern int64_t read_number(void);
extern uint32_t read_count(uint32_t most);

/* Prints what goes before the next element of a JSON array. */
extern void separate(uint32_t elements_so_far);

#endif /* OSPF6_UNIT_NUMBERS_H */
