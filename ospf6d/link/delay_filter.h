// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From the samples of a link's delay to the values that it advertises. All are in microseconds.
 */

#ifndef OSPF6_LINK_DELAY_FILTER_H
#define OSPF6_LINK_DELAY_FILTER_H

#include "ospf6d/ospf6_sr_config.h"

/* So many samples in a row make a first value, or a large change. */
#define OSPF6_DELAY_RECENT 5U
#define OSPF6_DELAY_KEPT   32U

struct ospf6_delay {
	uint32_t minimum;
	uint32_t average;
	uint32_t maximum;

	/* The mean difference between one sample and the next */
	uint32_t variation;
};

struct ospf6_delay_tally {
	uint32_t count;
	uint32_t minimum;
	uint32_t maximum;
	uint32_t last;
	uint64_t sum;
	uint64_t steps;
};

/* Of one neighbor. Zeros are none. */
struct ospf6_delay_samples {
	uint64_t count;
	uint32_t ring[OSPF6_DELAY_KEPT];

	/* How many of those in the ring are of the delay that is advertised, or later */
	uint32_t steady;
	struct ospf6_delay_tally interval;
};

/* Of one link. Zeros are no value yet. */
struct ospf6_delay_filter {
	bool has_value;
	bool is_anomalous;

	/* The link was in service before it was measured. The filter leaves this alone. */
	bool was_in_service;

	/* As it was measured, before rounding */
	struct ospf6_delay value;

	/* That of the last samples that agreed with the value */
	uint32_t jitter;

	/* In milliseconds, on the caller's clock */
	int64_t interval_ends;
	int64_t hold_ends;
};

enum ospf6_delay_news {
	OSPF6_DELAY_UNCHANGED,
	OSPF6_DELAY_FIRST,
	OSPF6_DELAY_PERIODIC,
	OSPF6_DELAY_ACCELERATED,
};

extern void ospf6_delay_samples_add(struct ospf6_delay_samples *samples, uint32_t delay);

/* The newest has the age 0. */
static inline uint32_t ospf6_delay_sample(const struct ospf6_delay_samples *samples, uint32_t age)
{
	return samples->ring[(samples->count - 1 - age) % OSPF6_DELAY_KEPT];
}

/* Takes a new value if one is due. A LAN has several neighbors, of which the slowest counts. */
extern enum ospf6_delay_news ospf6_delay_filter_review(struct ospf6_delay_filter *filter,
						       const struct ospf6_delay_config *config,
						       struct ospf6_delay_samples *const *neighbors,
						       size_t count, int64_t now);

/* The filter's value, rounded */
extern struct ospf6_delay ospf6_delay_filter_output(const struct ospf6_delay_filter *filter,
						    const struct ospf6_delay_config *config);

#endif /* OSPF6_LINK_DELAY_FILTER_H */
