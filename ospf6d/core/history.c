// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What has happened in an instance, and why.
 */

#include <zebra.h>

#include "ospf6d/core/history.h"

/* Of each kind, at most so many lines are logged in so long. */
#define BURST_LINES   20
#define BURST_SECONDS 10

#define TEXT_SIZE 512

struct entry {
	uint64_t number;
	json_object *json;
};

struct ring {
	struct entry entries[OSPF6_HISTORY_PER_KIND];
	uint64_t count;

	unsigned int lines_left;
	time_t burst_ends;
};

struct ospf6_history {
	struct ring rings[OSPF6_HISTORY_KIND_COUNT];
	uint64_t last_number;
};

const char *ospf6_history_kind_name(enum ospf6_history_kind kind)
{
	static const char *const names[OSPF6_HISTORY_KIND_COUNT] = {
		[OSPF6_HISTORY_CALCULATION] = "calculation",
		[OSPF6_HISTORY_REPAIR] = "repair",
		[OSPF6_HISTORY_MICROLOOP] = "microloop",
		[OSPF6_HISTORY_DEFINITION] = "definition",
		[OSPF6_HISTORY_SID] = "sid",
		[OSPF6_HISTORY_DRAIN] = "drain",
		[OSPF6_HISTORY_PROBLEM] = "problem",
		[OSPF6_HISTORY_POLICY] = "policy",
		[OSPF6_HISTORY_DELAY] = "delay",
	};

	return names[kind];
}

/* Local time, as in the log */
void ospf6_history_describe_time(json_object *json, const struct timeval *time)
{
	char text[sizeof("2026-01-01 00:00:00")];
	struct tm local;

	strftime(text, sizeof(text), "%Y-%m-%d %H:%M:%S", localtime_r(&time->tv_sec, &local));
	json_object_string_addf(json, "time", "%s.%03d", text, (int)(time->tv_usec / 1000));
	json_object_int_add(json, "epochMsec", (int64_t)time->tv_sec * 1000 + time->tv_usec / 1000);
}

static json_object *add(struct ospf6_history *history, enum ospf6_history_kind kind,
			const char *text)
{
	struct ring *ring = &history->rings[kind];
	struct entry *entry = &ring->entries[ring->count++ % OSPF6_HISTORY_PER_KIND];
	struct timeval now;

	json_object_put(entry->json);
	*entry = (struct entry){ ++history->last_number, json_object_new_object() };
	json_object_int_add(entry->json, "number", (int64_t)entry->number);
	gettimeofday(&now, NULL);
	ospf6_history_describe_time(entry->json, &now);
	json_object_string_add(entry->json, "kind", ospf6_history_kind_name(kind));
	json_object_string_add(entry->json, "text", text);
	return entry->json;
}

static void log_line(struct ospf6_sr *sr, enum ospf6_history_kind kind, const char *text)
{
	struct ring *ring = &sr->history->rings[kind];
	time_t now = monotime(NULL);

	if (now >= ring->burst_ends) {
		ring->burst_ends = now + BURST_SECONDS;
		ring->lines_left = BURST_LINES;
	}
	if (!ring->lines_left)
		return;

	zlog_info("SR: %s in VRF %s: %s%s", ospf6_history_kind_name(kind), sr->ospf6->name, text,
		  --ring->lines_left ? "" : " (the next few are only in the history)");
}

json_object *ospf6_history_log(struct ospf6_sr *sr, enum ospf6_history_kind kind,
			       const char *format, ...)
{
	char text[TEXT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintfrr(text, sizeof(text), format, args);
	va_end(args);
	log_line(sr, kind, text);
	return add(sr->history, kind, text);
}

json_object *ospf6_history_add(struct ospf6_sr *sr, enum ospf6_history_kind kind,
			       const char *format, ...)
{
	char text[TEXT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintfrr(text, sizeof(text), format, args);
	va_end(args);
	return add(sr->history, kind, text);
}

json_object *ospf6_history_next(const struct ospf6_sr *sr, unsigned int kinds, uint64_t *number)
{
	const struct entry *next = NULL;

	for (int kind = 0; kind < OSPF6_HISTORY_KIND_COUNT; kind++) {
		for (size_t i = 0; (kinds >> kind & 1) && i < OSPF6_HISTORY_PER_KIND; i++) {
			const struct entry *entry = &sr->history->rings[kind].entries[i];

			if (entry->number > *number && (!next || entry->number < next->number))
				next = entry;
		}
	}
	if (!next)
		return NULL;

	*number = next->number;
	return next->json;
}

void ospf6_history_clear(struct ospf6_sr *sr)
{
	for (int kind = 0; kind < OSPF6_HISTORY_KIND_COUNT; kind++) {
		struct ring *ring = &sr->history->rings[kind];

		for (size_t i = 0; i < OSPF6_HISTORY_PER_KIND; i++)
			json_object_put(ring->entries[i].json);
		memset(ring, 0, sizeof(*ring));
	}
}

void ospf6_history_start(struct ospf6_sr *sr)
{
	sr->history = XCALLOC(MTYPE_OSPF6_SR, sizeof(*sr->history));
}

void ospf6_history_stop(struct ospf6_sr *sr)
{
	ospf6_history_clear(sr);
	XFREE(MTYPE_OSPF6_SR, sr->history);
}
