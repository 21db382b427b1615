// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A small test runner that prints TAP.
 */

#ifndef OSPF6_UNIT_TAP_H
#define OSPF6_UNIT_TAP_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/compiler.h"

struct tap_test {
	const char *name;
	void (*run)(void);
};

#define TAP_TEST(function) ((struct tap_test){ #function, function })

/*
 * Returns the exit status. "cleanup", if any, follows each test. A test also fails
 * if it expects nothing, or if it leaves memory of any MTYPE allocated.
 */
extern int tap_run(const struct tap_test *tests, size_t count, void (*cleanup)(void));

/* Names the case at hand, to be printed if it fails. */
extern void tap_context(const char *format, ...) PRINTFRR(1, 2);

/* The first expectation that is not met ends the test. */
#define EXPECT(condition)	   EXPECT_EQ(!!(condition), true)
#define EXPECT_EQ(actual, wanted)  tap_expect_number(__FILE__, __LINE__, #actual, actual, wanted)
#define EXPECT_STR(actual, wanted) tap_expect_string(__FILE__, __LINE__, #actual, actual, wanted)

extern void tap_expect_number(const char *file, int line, const char *expression,
			      unsigned long long actual, unsigned long long wanted);
extern void tap_expect_string(const char *file, int line, const char *expression,
			      const char *actual, const char *wanted);

#endif /* OSPF6_UNIT_TAP_H */
