// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From the samples of a link's delay to the values that it advertises (RFC 7471 sections 5 to 7).
 *
 * Paths are computed from the minimum, so only a change of that, or of the A-bit, is news. There
 * are two ways to find one. At the end of each interval, its least sample is compared with the
 * advertised minimum. And at any time, the last five samples may all be far from that.
 *
 * A percentage alone does not keep a noisy link quiet. With samples of 10 ms and a standard
 * deviation of 1.5 ms, the least of 30 is about 7 ms, and every other interval it moves by 10%.
 * So a change also has to exceed three times the jitter, which is how far the median of the
 * samples lies above their minimum: here 3 ms. Packets that are only now and then held up in a
 * queue leave the median alone, and so hide no change.
 */

#include <zebra.h>

#include "ospf6d/link/delay_filter.h"
#include "ospf6d/wire/codepoints.h"

#define JITTER_MARGIN 3U

static uint32_t distance(uint32_t a, uint32_t b)
{
	return a > b ? a - b : b - a;
}

static void tally_add(struct ospf6_delay_tally *tally, uint32_t delay)
{
	tally->minimum = tally->count ? MIN(tally->minimum, delay) : delay;
	tally->maximum = MAX(tally->maximum, delay);
	tally->steps += tally->count ? distance(tally->last, delay) : 0;
	tally->sum += delay;
	tally->last = delay;
	tally->count++;
}

void ospf6_delay_samples_add(struct ospf6_delay_samples *samples, uint32_t delay)
{
	/* A metric of 0 would keep paths from sharing the load. */
	delay = MIN(MAX(delay, 1U), OSPF6_DELAY_MASK);
	samples->ring[samples->count++ % OSPF6_DELAY_KEPT] = delay;
	samples->steady += samples->steady < OSPF6_DELAY_KEPT;
	tally_add(&samples->interval, delay);
}

static int compare_samples(const void *a, const void *b)
{
	return numcmp(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* Of the samples from one age to before another */
static uint32_t jitter_of(const struct ospf6_delay_samples *samples, uint32_t from, uint32_t to)
{
	uint32_t sorted[OSPF6_DELAY_KEPT], count = 0;

	for (uint32_t age = from; age < MIN(to, OSPF6_DELAY_KEPT); age++)
		sorted[count++] = ospf6_delay_sample(samples, age);
	qsort(sorted, count, sizeof(*sorted), compare_samples);
	return count ? sorted[(count - 1) / 2] - sorted[0] : 0;
}

/* The last few samples of a neighbor, or those of the interval */
struct reading {
	const struct ospf6_delay_samples *samples;
	uint32_t count;
	struct ospf6_delay delay;
};

/* An interval with too few samples borrows earlier ones, so a silent neighbor keeps its delay. */
static struct reading read_samples(const struct ospf6_delay_samples *samples, bool of_interval)
{
	struct ospf6_delay_tally tally = samples->interval;

	if (!of_interval || tally.count < OSPF6_DELAY_RECENT) {
		tally = (struct ospf6_delay_tally){};
		for (uint32_t age = 0; age < OSPF6_DELAY_RECENT; age++)
			tally_add(&tally, ospf6_delay_sample(samples, age));
	}

	/* A variation of 0 would mean that it is not measured (section 4.3.4). */
	return (struct reading){ samples,
				 tally.count,
				 { tally.minimum, tally.sum / tally.count, tally.maximum,
				   MAX((uint32_t)(tally.steps / (tally.count - 1)), 1U) } };
}

/* It has no samples if no neighbor has enough. */
static struct reading read_slowest(struct ospf6_delay_samples *const *neighbors, size_t count,
				   bool of_interval)
{
	struct reading slowest = {}, reading;

	for (size_t i = 0; i < count; i++) {
		if (neighbors[i]->count < OSPF6_DELAY_RECENT)
			continue;
		reading = read_samples(neighbors[i], of_interval);
		if (reading.delay.minimum > slowest.delay.minimum)
			slowest = reading;
	}
	return slowest;
}

static uint32_t rounded(uint32_t delay, const struct ospf6_delay_config *config)
{
	uint32_t unit = MAX(config->rounding, 1U);

	return MIN(MAX((delay + unit / 2) / unit * unit, unit), OSPF6_DELAY_MASK);
}

struct ospf6_delay ospf6_delay_filter_output(const struct ospf6_delay_filter *filter,
					     const struct ospf6_delay_config *config)
{
	return (struct ospf6_delay){ rounded(filter->value.minimum, config),
				     rounded(filter->value.average, config),
				     rounded(filter->value.maximum, config),
				     filter->value.variation };
}

/* The thresholds apply before rounding, so a delay on the edge between two values stays put. */
static bool is_apart(const struct ospf6_delay_filter *filter, const struct ospf6_delay_config *config,
		     uint32_t delay, uint32_t percent, uint32_t floor)
{
	uint64_t change = distance(filter->value.minimum, delay);

	return change >= floor && change * 100 >= (uint64_t)filter->value.minimum * percent &&
	       rounded(delay, config) != rounded(filter->value.minimum, config);
}

static bool is_large_change(const struct ospf6_delay_filter *filter,
			    const struct ospf6_delay_config *config, const struct reading *recent)
{
	uint32_t from = filter->value.minimum, jitter;
	uint32_t nearest = MIN(MAX(from, recent->delay.minimum), recent->delay.maximum);

	if (!is_apart(filter, config, nearest, config->large_change, 2 * config->floor))
		return false;

	/*
	 * Five samples that a queue has held up would differ among themselves. Those of a rise count
	 * towards the jitter too, which makes that larger while there are few others to tell it from.
	 */
	jitter = MAX(recent->delay.maximum - recent->delay.minimum,
		     jitter_of(recent->samples, nearest > from ? 0 : recent->count,
			       recent->samples->steady));
	return distance(from, nearest) > JITTER_MARGIN * jitter;
}

static uint32_t jitter_in(const struct reading *reading)
{
	return jitter_of(reading->samples, 0, reading->count);
}

/* A link that has become both slow and noisy must not hide behind its new jitter. */
static bool stands_out(const struct ospf6_delay_filter *filter, const struct reading *interval)
{
	uint32_t from = filter->value.minimum, jitter = jitter_in(interval);

	if (interval->samples->interval.count < OSPF6_DELAY_RECENT)
		jitter = MAX(jitter, filter->jitter);
	else if (interval->delay.minimum > from)
		jitter = MIN(jitter, filter->jitter);
	else if (interval->delay.maximum < from)
		return true;
	return distance(from, interval->delay.minimum) > JITTER_MARGIN * jitter;
}

/* Not if the last samples say that the interval's least is a thing of the past. */
static bool is_change(struct ospf6_delay_filter *filter, const struct ospf6_delay_config *config,
		      const struct reading *interval, const struct reading *recent)
{
	struct ospf6_delay_filter next = { .value = interval->delay };

	if (!interval->samples->interval.count)
		return false;
	if (!is_apart(filter, config, interval->delay.minimum, config->threshold, config->floor)) {
		filter->jitter = MAX(jitter_in(interval), filter->jitter * 3 / 4);
		return false;
	}
	if (interval->delay.minimum < filter->value.minimum &&
	    is_apart(&next, config, recent->delay.minimum, config->large_change, 2 * config->floor))
		return false;
	return stands_out(filter, interval);
}

static bool exceeds_bound(const struct ospf6_delay_config *config, uint32_t delay)
{
	return config->anomaly_upper && delay > config->anomaly_upper;
}

/* Only a whole interval clears the A-bit (section 5). */
static bool stays_anomalous(const struct ospf6_delay_filter *filter,
			    const struct ospf6_delay_config *config, uint32_t average)
{
	return filter->is_anomalous && config->anomaly_upper && average >= config->anomaly_lower;
}

static void begin_interval(struct ospf6_delay_filter *filter, const struct ospf6_delay_config *config,
			   struct ospf6_delay_samples *const *neighbors, size_t count, int64_t now)
{
	filter->interval_ends = now + config->advertise_seconds * 1000LL;
	for (size_t i = 0; i < count; i++)
		neighbors[i]->interval = (struct ospf6_delay_tally){};
}

enum ospf6_delay_news ospf6_delay_filter_review(struct ospf6_delay_filter *filter,
						const struct ospf6_delay_config *config,
						struct ospf6_delay_samples *const *neighbors,
						size_t count, int64_t now)
{
	struct reading reading = read_slowest(neighbors, count, false);
	int64_t interval = config->advertise_seconds * 1000LL;
	enum ospf6_delay_news news = OSPF6_DELAY_UNCHANGED;
	bool is_anomalous;

	if (!reading.samples)
		return news;

	/* The interval may have been configured shorter. */
	filter->interval_ends = MIN(filter->interval_ends, now + interval);
	filter->hold_ends = MIN(filter->hold_ends, now + interval);

	is_anomalous = filter->is_anomalous || exceeds_bound(config, reading.delay.minimum);
	if (!filter->has_value) {
		news = OSPF6_DELAY_FIRST;
	} else if (now >= filter->hold_ends && (is_anomalous != filter->is_anomalous ||
						is_large_change(filter, config, &reading))) {
		news = OSPF6_DELAY_ACCELERATED;
		filter->hold_ends = now + interval;
	} else if (now >= filter->interval_ends) {
		struct reading recent = reading;

		reading = read_slowest(neighbors, count, true);
		is_anomalous = exceeds_bound(config, reading.delay.average) ||
			       stays_anomalous(filter, config, reading.delay.average);
		if (is_change(filter, config, &reading, &recent) ||
		    is_anomalous != filter->is_anomalous)
			news = OSPF6_DELAY_PERIODIC;
	} else {
		return news;
	}

	begin_interval(filter, config, neighbors, count, now);
	if (!news)
		return news;

	filter->has_value = true;
	filter->is_anomalous = is_anomalous;
	filter->value = reading.delay;
	/* A few samples have no median to speak of. */
	filter->jitter = reading.count > OSPF6_DELAY_RECENT
				 ? jitter_in(&reading)
				 : reading.delay.maximum - reading.delay.minimum;
	for (size_t i = 0; i < count; i++)
		neighbors[i]->steady = MIN(neighbors[i]->steady, reading.count);
	return news;
}
