// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A small test runner that prints TAP.
 */

#include <zebra.h>

#include <setjmp.h>

#include "lib/memory.h"
#include "lib/printfrr.h"

#include "tap.h"

static jmp_buf failure;
static size_t expectations;
static char context[200];

void tap_context(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintfrr(context, sizeof(context), format, args);
	va_end(args);
}

static _Noreturn void fail(const char *file, int line, const char *expression)
{
	printf("# %s:%d: %s\n", file, line, expression);
	if (context[0])
		printf("# in %s\n", context);
	longjmp(failure, 1);
}

void tap_expect_number(const char *file, int line, const char *expression,
		       unsigned long long actual, unsigned long long wanted)
{
	expectations++;
	if (actual == wanted)
		return;

	printf("# got %llu, wanted %llu\n", actual, wanted);
	fail(file, line, expression);
}

void tap_expect_string(const char *file, int line, const char *expression, const char *actual,
		       const char *wanted)
{
	expectations++;
	if (!strcmp(actual, wanted))
		return;

	printf("#    got \"%s\"\n# wanted \"%s\"\n", actual, wanted);
	fail(file, line, expression);
}

static int add_allocations(void *total, struct memgroup *group, struct memtype *type)
{
	if (type)
		*(size_t *)total += mtype_stats_alloc(type);
	return 0;
}

static size_t count_allocations(void)
{
	size_t total = 0;

	qmem_walk(add_allocations, &total);
	return total;
}

static bool runs_to_end(const struct tap_test *test)
{
	expectations = 0;
	context[0] = '\0';
	if (setjmp(failure))
		return false;

	test->run();
	EXPECT(expectations > 0);
	return true;
}

static bool passes(const struct tap_test *test, void (*cleanup)(void))
{
	size_t allocations = count_allocations();
	bool passed = runs_to_end(test);

	if (cleanup)
		cleanup();
	if (count_allocations() == allocations)
		return passed;

	printf("# %zu allocations leaked\n", count_allocations() - allocations);
	return false;
}

int tap_run(const struct tap_test *tests, size_t count, void (*cleanup)(void))
{
	int status = EXIT_SUCCESS;

	/* So that a crash does not swallow the results before it */
	setlinebuf(stdout);

	printf("1..%zu\n", count);
	for (size_t i = 0; i < count; i++) {
		bool passed = passes(&tests[i], cleanup);

		printf("%s %zu - %s\n", passed ? "ok" : "not ok", i + 1, tests[i].name);
		if (!passed)
			status = EXIT_FAILURE;
	}
	return status;
}
