// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Route preference, by RFC 2328 section 16 and with each departure from it.
 */

#include <zebra.h>

#include "ospf6d/path/spf.h"
#include "ospf6d/route/select.h"

#include "tap.h"

#define BACKBONE 0

#define MERIT(...)  ((struct ospf6_merit){ __VA_ARGS__ })
#define INTRA(...)  MERIT(.kind = OSPF6_INTRA_AREA, __VA_ARGS__)
#define INTER(...)  MERIT(.kind = OSPF6_INTER_AREA, __VA_ARGS__)
#define TYPE_1(...) MERIT(.kind = OSPF6_EXTERNAL_1, __VA_ARGS__)
#define TYPE_2(...) MERIT(.kind = OSPF6_EXTERNAL_2, __VA_ARGS__)

static bool wins_with(unsigned int departures, struct ospf6_merit a, struct ospf6_merit b)
{
	return ospf6_select_route(&a, &b, departures) < 0 &&
	       ospf6_select_route(&b, &a, departures) > 0;
}

static bool wins(struct ospf6_merit a, struct ospf6_merit b)
{
	return wins_with(OSPF6_BY_THE_RFCS, a, b) && wins_with(OSPF6_LIKE_STOCK, a, b);
}

static bool shares(struct ospf6_merit a, struct ospf6_merit b)
{
	return !ospf6_select_route(&a, &b, OSPF6_BY_THE_RFCS) &&
	       !ospf6_select_route(&a, &b, OSPF6_LIKE_STOCK);
}

static bool wins_to_asbr(struct ospf6_merit a, struct ospf6_merit b)
{
	return ospf6_select_asbr_path(&a, &b) < 0 && ospf6_select_asbr_path(&b, &a) > 0;
}

static void path_type_goes_before_any_cost(void)
{
	EXPECT(wins(INTRA(.length = 900), INTER(.length = 1)));
	EXPECT(wins(INTER(.length = 900), TYPE_1(.length = 1)));
	EXPECT(wins(TYPE_1(.length = 900), TYPE_2(.length = 1)));
	EXPECT(wins(INTRA(.algorithm = 128), INTER(.algorithm = 0)));
}

static void shorter_path_wins_and_equal_ones_share(void)
{
	EXPECT(wins(INTRA(.length = 1, .area_id = 2), INTRA(.length = 2, .area_id = 1)));
	EXPECT(wins(TYPE_1(.length = 1), TYPE_1(.length = 1ULL << 32)));
	EXPECT(shares(INTER(.length = 5), INTER(.length = 5)));
}

static void only_externals_share_across_areas(void)
{
	EXPECT(wins(INTRA(.area_id = 1), INTRA(.area_id = UINT32_MAX)));
	EXPECT(wins(INTER(.area_id = 1), INTER(.area_id = 2)));
	EXPECT(shares(TYPE_1(.area_id = 1), TYPE_1(.area_id = 2)));
}

static void type_2_metric_goes_before_the_path(void)
{
	EXPECT(wins(TYPE_2(.type_2_metric = 1, .length = 900),
		    TYPE_2(.type_2_metric = 2, .area_id = 1, .intra_area = true)));
	EXPECT(wins(TYPE_2(.type_2_metric = 2, .length = 1),
		    TYPE_2(.type_2_metric = 2, .length = 2)));
}

static void summary_of_the_backbone_wins_unless_any_area_counts(void)
{
	struct ospf6_merit backbone = INTER(.area_id = BACKBONE, .length = 900);
	struct ospf6_merit other = INTER(.area_id = 1, .length = 1);

	EXPECT(wins_with(OSPF6_BY_THE_RFCS, backbone, other));
	EXPECT(wins_with(OSPF6_EXTERNALS_BY_COST_ALONE, backbone, other));
	EXPECT(wins_with(OSPF6_SUMMARIES_OF_ANY_AREA, other, backbone));
}

static void external_inside_an_area_wins_unless_cost_alone_counts(void)
{
	struct ospf6_merit inside = TYPE_1(.area_id = 1, .intra_area = true, .length = 900);
	struct ospf6_merit backbone = TYPE_1(.area_id = BACKBONE, .intra_area = true, .length = 1);

	EXPECT(wins_with(OSPF6_BY_THE_RFCS, inside, backbone));
	EXPECT(wins_with(OSPF6_SUMMARIES_OF_ANY_AREA, inside, backbone));
	EXPECT(wins_with(OSPF6_EXTERNALS_BY_COST_ALONE, backbone, inside));
	EXPECT(shares(backbone, TYPE_1(.area_id = 1, .length = 1)));
}

static void lengths_count_only_among_algorithms_that_measure_alike(void)
{
	EXPECT(wins(INTRA(.algorithm = 1, .length = 900), INTRA(.algorithm = 128)));
	EXPECT(wins(INTRA(.algorithm = 128, .length = 900), INTRA(.algorithm = 129)));
	EXPECT(wins(INTRA(.algorithm = 1), INTRA(.algorithm = 0, .length = 1)));
	EXPECT(wins(TYPE_1(.algorithm = 0), TYPE_1(.algorithm = 1)));
}

static void asbr_is_reached_inside_an_area_then_by_cost_then_by_highest_area(void)
{
	EXPECT(wins_to_asbr(MERIT(.area_id = 1, .intra_area = true, .length = 900),
			    MERIT(.area_id = BACKBONE, .intra_area = true)));
	EXPECT(wins_to_asbr(MERIT(.area_id = 1), MERIT(.area_id = 2, .length = 1)));
	EXPECT(wins_to_asbr(MERIT(.area_id = 2), MERIT(.area_id = 1)));
}

static void flexible_summary_outside_the_backbone_is_the_last_resort(void)
{
	EXPECT(wins_to_asbr(MERIT(.algorithm = 128, .area_id = BACKBONE, .length = 900),
			    MERIT(.algorithm = 128, .area_id = 1)));
	EXPECT(wins_to_asbr(MERIT(.area_id = 1), MERIT(.area_id = BACKBONE, .length = 900)));
}

#define COST(cost) .length = (uint64_t)(cost) << PATH_LENGTH_SHIFT
#define DRAINED	   .is_drained = true, COST(70000)

static void drained_area_gives_way_to_a_summary_that_crosses_no_drain(void)
{
	EXPECT(wins(INTER(.area_id = 1, COST(65534)), INTRA(DRAINED)));
	EXPECT(wins(INTRA(DRAINED), INTER(.area_id = 1, COST(65535))));
	EXPECT(wins(INTER(.area_id = 1, .length = 900), INTER(DRAINED)));
	EXPECT(wins(INTRA(DRAINED), TYPE_1(.length = 1)));
	EXPECT(wins_to_asbr(MERIT(.algorithm = 128, .area_id = 1, .length = 900),
			    MERIT(.algorithm = 128, .intra_area = true, DRAINED)));
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(path_type_goes_before_any_cost),
		TAP_TEST(shorter_path_wins_and_equal_ones_share),
		TAP_TEST(only_externals_share_across_areas),
		TAP_TEST(type_2_metric_goes_before_the_path),
		TAP_TEST(summary_of_the_backbone_wins_unless_any_area_counts),
		TAP_TEST(external_inside_an_area_wins_unless_cost_alone_counts),
		TAP_TEST(lengths_count_only_among_algorithms_that_measure_alike),
		TAP_TEST(asbr_is_reached_inside_an_area_then_by_cost_then_by_highest_area),
		TAP_TEST(flexible_summary_outside_the_backbone_is_the_last_resort),
		TAP_TEST(drained_area_gives_way_to_a_summary_that_crosses_no_drain),
	};

	return tap_run(tests, array_size(tests), NULL);
}
