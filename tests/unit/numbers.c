// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the drivers for tests/oracle share: whole numbers in, JSON out.
 */

#include <zebra.h>

#include "numbers.h"

int64_t read_number(void)
{
	char text[32];

	if (scanf("%31s", text) != 1) {
		fprintf(stderr, "the input ends within a case\n");
		exit(EXIT_FAILURE);
	}
	return strtoll(text, NULL, 10);
}

uint32_t read_count(uint32_t most)
{
	int64_t count = read_number();

	assert(count >= 0 && count <= most);
	return count;
}

void separate(uint32_t elements_so_far)
{
	if (elements_so_far)
		putchar(',');
}
