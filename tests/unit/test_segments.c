// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Packing SIDs into containers, by RFC 9800 section 6.2.
 */

#include <zebra.h>

#include "ospf6d/path/segments.h"

#include "tap.h"

static struct path_sid sid(const char *value, uint8_t block_bits, uint8_t own_bits, bool shifts)
{
	struct path_sid result = { .block_bits = block_bits,
				   .own_bits = own_bits,
				   .shifts = shifts };

	inet_pton(AF_INET6, value, &result.value);
	return result;
}

#define UN(value)   sid(value, 32, 16, true)
#define UA(value)   sid(value, 32, 32, true)
#define UDT6(value) sid(value, 32, 32, false)
#define FULL(value) sid(value, 0, 0, false)

static const char *packed(const struct path_sid *sids, size_t count)
{
	struct in6_addr segments[PATH_SIDS_MAX];
	const struct path_sid *pointers[PATH_SIDS_MAX];
	char address[INET6_ADDRSTRLEN];
	static char text[512];

	for (size_t i = 0; i < count; i++)
		pointers[i] = &sids[i];
	count = path_pack(pointers, count, segments);

	text[0] = '\0';
	for (size_t i = 0; i < count; i++) {
		strlcat(text, i ? " " : "", sizeof(text));
		strlcat(text, inet_ntop(AF_INET6, &segments[i], address, sizeof(address)),
			sizeof(text));
	}
	return text;
}

#define EXPECT_PACKED(wanted, ...)                                                                 \
	do {                                                                                       \
		const struct path_sid sids[] = { __VA_ARGS__ };                                    \
                                                                                                   \
		EXPECT_STR(packed(sids, array_size(sids)), wanted);                                \
	} while (0)

static void a_sid_without_next_csid_may_end_a_container(void)
{
	EXPECT_PACKED("fc00:1:2:3:e001:4:e000:0", UN("fc00:1:2::"), UA("fc00:1:3:e001::"),
		      UDT6("fc00:1:4:e000::"));
	EXPECT_PACKED("fc00:1:2:e000:: fc00:1:3::", UDT6("fc00:1:2:e000::"), UN("fc00:1:3::"));
}

static void a_container_is_filled_to_its_last_bit_and_no_further(void)
{
	EXPECT_PACKED("fc00:1:2:e001:3:e001:4:e001 fc00:1:5::", UA("fc00:1:2:e001::"),
		      UA("fc00:1:3:e001::"), UA("fc00:1:4:e001::"), UN("fc00:1:5::"));
	EXPECT_PACKED("fc00:1:2:e001:3:e001:4:0 fc00:1:5:e001::", UA("fc00:1:2:e001::"),
		      UA("fc00:1:3:e001::"), UN("fc00:1:4::"), UA("fc00:1:5:e001::"));
}

static void another_block_starts_another_container(void)
{
	EXPECT_PACKED("fc00:1:2:: fc00:2:3:4::", UN("fc00:1:2::"), UN("fc00:2:3::"),
		      UN("fc00:2:4::"));
	EXPECT_PACKED("fc00:1:2:: fc00:1:0:3::", UN("fc00:1:2::"),
		      sid("fc00:1:0:3::", 48, 16, true));
}

static void a_full_sid_is_a_segment_of_its_own(void)
{
	EXPECT_PACKED("fc00:1:2:: fc00:1:3:1:: fc00:1:4::", UN("fc00:1:2::"), FULL("fc00:1:3:1::"),
		      UN("fc00:1:4::"));
}

static void lengths_need_not_fill_octets(void)
{
	EXPECT_PACKED("fc00:1ab:cdef::", sid("fc00:1ab:c000::", 24, 12, true),
		      sid("fc00:1de:f000::", 24, 12, true));
}

static void a_node_number_that_is_also_a_function_starts_another_container(void)
{
	struct path_sid node = UN("fc00:1:9::");

	node.has_functions = true;
	node.lowest_function = 2;
	node.highest_function = 3;
	EXPECT_PACKED("fc00:1:9:1::", node, UN("fc00:1:1::"));
	EXPECT_PACKED("fc00:1:9:: fc00:1:2::", node, UN("fc00:1:2::"));
	EXPECT_PACKED("fc00:1:9:: fc00:1:3::", node, UN("fc00:1:3::"));
	EXPECT_PACKED("fc00:1:9:4::", node, UN("fc00:1:4::"));
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(a_sid_without_next_csid_may_end_a_container),
		TAP_TEST(a_container_is_filled_to_its_last_bit_and_no_further),
		TAP_TEST(another_block_starts_another_container),
		TAP_TEST(a_full_sid_is_a_segment_of_its_own),
		TAP_TEST(lengths_need_not_fill_octets),
		TAP_TEST(a_node_number_that_is_also_a_function_starts_another_container),
	};

	return tap_run(tests, array_size(tests), NULL);
}
