// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * When a measured delay is advertised. A sample comes each second, and the settings are the defaults.
 */

#include <zebra.h>

#include "ospf6d/link/delay_filter.h"

#include "seeded.h"
#include "tap.h"

static struct ospf6_delay_config config;
static struct ospf6_delay_filter filter;
static struct ospf6_delay_samples samples[2];
static int64_t second;

/* Since they were last set to zero */
static unsigned int changes;
static int64_t changed_at;

static void review(void)
{
	struct ospf6_delay_samples *all[] = { &samples[0], &samples[1] };

	if (!ospf6_delay_filter_review(&filter, &config, all, 2, ++second * 1000))
		return;
	changes++;
	changed_at = second;
}

static void measure(uint32_t delay, int seconds)
{
	while (seconds--) {
		ospf6_delay_samples_add(&samples[0], delay);
		review();
	}
}

static void reset(void)
{
	config = (struct ospf6_delay_config){ .advertise_seconds = 30,
					      .threshold = 10,
					      .floor = 500,
					      .large_change = 25 };
	filter = (struct ospf6_delay_filter){};
	memset(samples, 0, sizeof(samples));
	second = changes = 0;
}

/* An interval has just begun, at second 0. */
static void start_with(uint32_t delay)
{
	reset();
	second = -5;
	measure(delay, 5);
	changes = 0;
}

static uint32_t advertised(void)
{
	return ospf6_delay_filter_output(&filter, &config).minimum;
}

static void first_value_takes_five_samples(void)
{
	static const uint32_t delays[] = { 1200, 1000, 1100, 1500, 1200 };

	reset();
	for (size_t i = 0; i < array_size(delays); i++) {
		EXPECT(!filter.has_value);
		measure(delays[i], 1);
	}
	EXPECT_EQ(filter.value.minimum, 1000);
	EXPECT_EQ(filter.value.average, 1200);
	EXPECT_EQ(filter.value.maximum, 1500);
	EXPECT_EQ(filter.value.variation, 250);
}

static void values_stay_within_their_fields(void)
{
	start_with(0);
	EXPECT_EQ(advertised(), 1);
	EXPECT_EQ(filter.value.variation, 1);
	start_with(UINT32_MAX);
	config.rounding = 1000000;
	EXPECT_EQ(advertised(), 0xffffff);
}

static void change_needs_both_the_percentage_and_the_floor(void)
{
	static const struct {
		uint32_t from, to, advertised;
	} cases[] = {
		{ 10000, 10999, 10000 }, { 10000, 11000, 11000 }, { 10000, 9001, 10000 },
		{ 10000, 9000, 9000 },	 { 100, 599, 100 },	  { 100, 600, 600 },
	};

	for (size_t i = 0; i < array_size(cases); i++) {
		tap_context("%u to %u", cases[i].from, cases[i].to);
		start_with(cases[i].from);
		measure(cases[i].to, 29);
		EXPECT_EQ(changes, 0);
		measure(cases[i].to, 1);
		EXPECT_EQ(advertised(), cases[i].advertised);
	}
}

static void slow_drift_adds_up(void)
{
	start_with(10000);
	for (uint32_t delay = 10000; delay < 11100; delay += 2)
		measure(delay, 1);
	EXPECT_EQ(changes, 1);
}

static void large_change_goes_out_after_five_samples_but_a_spike_never(void)
{
	start_with(2000);
	measure(32000, 4);
	measure(2000, 60);
	EXPECT_EQ(changes, 0);

	measure(32000, 5);
	EXPECT_EQ(advertised(), 32000);
	measure(32000, 40);
	measure(2000, 5);
	EXPECT_EQ(advertised(), 2000);
	EXPECT_EQ(changes, 2);
}

static void link_that_swings_is_advertised_twice_an_interval_at_most(void)
{
	for (int slow = 1; slow < 40; slow++) {
		for (int fast = 1; fast < 40; fast++) {
			tap_context("%d s slow, %d s fast", slow, fast);
			start_with(2000);
			while (second < 600) {
				measure(32000, slow);
				measure(2000, fast);
			}
			EXPECT(changes <= 2 * second / 30);
		}
	}
}

static void review_does_not_advertise_what_is_already_over(void)
{
	start_with(2000);
	measure(32000, 5);
	measure(2000, 20);
	measure(32000, 100);
	EXPECT_EQ(changes, 1);
}

static void run_slow_and_noisy(void)
{
	start_with(1000);
	for (int i = 0; i < 60; i++)
		measure(10000 + random_below(50000), 1);
	EXPECT(advertised() >= 10000);

	start_with(25000);
	for (int i = 0; i < 600; i++)
		measure(1000 + random_below(20000), 1);
	EXPECT(advertised() <= 21000);
}

static void new_noise_hides_no_change(void)
{
	for_seeds(200, run_slow_and_noisy);
}

static void early_return_waits_for_the_interval(void)
{
	start_with(2000);
	measure(32000, 5);
	measure(2000, 60);
	EXPECT_EQ(advertised(), 2000);
	EXPECT_EQ(changed_at, 35);
}

static void silence_changes_nothing(void)
{
	start_with(2000);
	for (int i = 0; i < 600; i++)
		review();
	EXPECT_EQ(changes, 0);
	EXPECT_EQ(advertised(), 2000);
}

static void rounding_makes_near_links_equal_and_has_no_edge_to_flap_on(void)
{
	static const uint32_t delays[] = { 9600, 10400 };

	for (size_t i = 0; i < array_size(delays); i++) {
		start_with(delays[i]);
		config.rounding = 1000;
		EXPECT_EQ(advertised(), 10000);
	}
	measure(10600, 90);
	EXPECT_EQ(changes, 0);

	start_with(100);
	config.rounding = 5000;
	measure(7000, 90);
	EXPECT_EQ(changes, 0);
	EXPECT_EQ(advertised(), 5000);
}

static void a_bit_is_set_at_once_and_cleared_by_an_interval_below_the_lower_bound(void)
{
	start_with(10000);
	config.anomaly_lower = 10100;
	config.anomaly_upper = 10500;
	measure(10500, 40);
	EXPECT(!filter.is_anomalous);
	measure(10501, 5);
	EXPECT(filter.is_anomalous);
	measure(10100, 60);
	measure(10000, 29);
	EXPECT(filter.is_anomalous);
	measure(10000, 1);
	EXPECT(!filter.is_anomalous);
	EXPECT_EQ(changes, 2);
}

static void lan_has_the_delay_of_its_slowest_neighbor_even_if_that_falls_silent(void)
{
	start_with(1000);
	for (int i = 0; i < 5; i++) {
		ospf6_delay_samples_add(&samples[1], 8000);
		measure(1000, 1);
	}
	measure(1000, 120);
	EXPECT_EQ(advertised(), 8000);
	EXPECT_EQ(changes, 1);

	samples[1].count = 0;
	measure(1000, 1);
	EXPECT_EQ(advertised(), 1000);
}

/* Each direction is 10 ms, plus or minus 2 as netem does it; the same with a bell curve; or queues. */
static uint32_t noisy(int kind)
{
	uint32_t sum = 0;

	if (kind == 0)
		return 8000 + random_below(2000) + random_below(2000);
	if (kind == 2)
		return 10000 + random_below(50) + (one_in(4) ? random_below(50000) : 0);
	for (int i = 0; i < 12; i++)
		sum += random_below(1500);
	return 1000 + sum;
}

static unsigned int noisy_runs[3];

static void run_noise(void)
{
	for (int kind = 0; kind < 3; kind++) {
		reset();
		for (int i = 0; i < 5 + 600; i++)
			measure(noisy(kind), 1);
		for (int i = 0; i < 70; i++)
			review();
		noisy_runs[kind] += changes > 1;

		for (int i = 0; i < 60; i++)
			measure(noisy(kind) + 30000, 1);
		EXPECT(advertised() > 30000);
	}
}

static void ten_minutes_of_jitter_are_no_news_and_hide_no_large_change(void)
{
	for_seeds(1000, run_noise);
	tap_context("runs with news: %u, %u and %u", noisy_runs[0], noisy_runs[1], noisy_runs[2]);

	/* Now and then, chance makes five samples in a row look like a slower link. */
	for (int kind = 0; kind < 3; kind++)
		EXPECT(noisy_runs[kind] < 10);
}

int main(void)
{
	const struct tap_test tests[] = {
		TAP_TEST(first_value_takes_five_samples),
		TAP_TEST(values_stay_within_their_fields),
		TAP_TEST(change_needs_both_the_percentage_and_the_floor),
		TAP_TEST(slow_drift_adds_up),
		TAP_TEST(large_change_goes_out_after_five_samples_but_a_spike_never),
		TAP_TEST(link_that_swings_is_advertised_twice_an_interval_at_most),
		TAP_TEST(review_does_not_advertise_what_is_already_over),
		TAP_TEST(new_noise_hides_no_change),
		TAP_TEST(early_return_waits_for_the_interval),
		TAP_TEST(silence_changes_nothing),
		TAP_TEST(rounding_makes_near_links_equal_and_has_no_edge_to_flap_on),
		TAP_TEST(a_bit_is_set_at_once_and_cleared_by_an_interval_below_the_lower_bound),
		TAP_TEST(lan_has_the_delay_of_its_slowest_neighbor_even_if_that_falls_silent),
		TAP_TEST(ten_minutes_of_jitter_are_no_news_and_hide_no_large_change),
	};

	return tap_run(tests, array_size(tests), NULL);
}
