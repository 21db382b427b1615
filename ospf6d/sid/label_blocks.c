// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR-MPLS in one instance: our SRGB and SRLB, and whether we can switch labels.
 */

#include <zebra.h>

#include "ospf6d/core/counters.h"
#include "ospf6d/fib/slots.h"
#include "ospf6d/sid/label_blocks.h"

/* Neither zebra nor Linux tells when labels become free or its settings change. */
#define RETRY_SECONDS 2

/* 0 if there is no such file */
static uint32_t read_setting(const char *path)
{
	FILE *file = fopen(path, "r");
	char text[16] = "";

	if (!file)
		return 0;
	if (!fgets(text, sizeof(text), file))
		text[0] = '\0';
	(void)fclose(file);
	return strtoul(text, NULL, 10);
}

uint32_t ospf6_mpls_platform_labels(void)
{
	return read_setting("/proc/sys/net/mpls/platform_labels");
}

bool ospf6_mpls_takes_input(const char *interface)
{
	char path[128];

	snprintf(path, sizeof(path), "/proc/sys/net/mpls/conf/%s/input", interface);
	return read_setting(path);
}

uint32_t ospf6_mpls_labels_needed(const struct ospf6_sr *sr)
{
	const struct ospf6_label_range *blocks = sr->config.mpls.blocks;

	return MAX(blocks[0].first + blocks[0].size, blocks[1].first + blocks[1].size);
}

/* zebra does not acknowledge labels, and neighbors would send us packets that we drop. */
static bool is_kernel_ready(const struct ospf6_sr *sr)
{
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;

	if (!sr->config.mpls.enabled || ospf6_mpls_platform_labels() < ospf6_mpls_labels_needed(sr))
		return false;

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			if (!if_is_loopback(oi->interface) &&
			    ospf6_mpls_takes_input(oi->interface->name))
				return true;
	return false;
}

struct ospf6_label_block ospf6_mpls_block(struct ospf6_sr *sr, enum ospf6_block_kind kind)
{
	struct ospf6_label_range *range = &sr->mpls->blocks[kind].range;
	bool usable = sr->mpls->kernel_ready || sr->config.mpls.advertise_uninstalled;

	return (struct ospf6_label_block){ .count = usable && range->size, .ranges = range };
}

static bool is_wanted(const struct ospf6_sr *sr, int kind, const struct ospf6_label_range *range)
{
	const struct ospf6_label_range *wanted = &sr->config.mpls.blocks[kind];

	return range->first == wanted->first && range->size == wanted->size;
}

static void release(struct ospf6_own_block *block)
{
	if (block->range.size)
		ospf6_sr_zebra_release_labels(&block->range);
	memset(block, 0, sizeof(*block));
}

/* A denial names no range, but answers come in the order of the requests. */
static void note_denial(struct ospf6_sr *sr)
{
	for (int kind = 0; kind < OSPF6_BLOCK_COUNT; kind++) {
		struct ospf6_own_block *block = &sr->mpls->blocks[kind];

		if (!block->requested)
			continue;
		if (!block->denied)
			flog_warn(EC_OSPF6_SR_SID, "SR: zebra did not grant %u labels from %u",
				  sr->config.mpls.blocks[kind].size,
				  sr->config.mpls.blocks[kind].first);
		block->requested = false;
		block->denied = true;
		return;
	}
}

void ospf6_mpls_block_answer(struct ospf6_sr *sr, const struct ospf6_label_range *range)
{
	if (!range) {
		if (sr)
			note_denial(sr);
		return;
	}

	for (int kind = 0; sr && kind < OSPF6_BLOCK_COUNT; kind++) {
		if (!is_wanted(sr, kind, range))
			continue;
		release(&sr->mpls->blocks[kind]);
		sr->mpls->blocks[kind].range = *range;
		ospf6_sr_schedule(sr, OSPF6_SR_LABELS);
		return;
	}
	ospf6_sr_zebra_release_labels(range);
}

static void request_blocks(struct ospf6_sr *sr, bool also_denied)
{
	for (int kind = 0; kind < OSPF6_BLOCK_COUNT; kind++) {
		struct ospf6_own_block *block = &sr->mpls->blocks[kind];

		if (!sr->config.mpls.enabled || block->range.size ||
		    (!also_denied && (block->requested || block->denied)))
			continue;
		block->requested = true;
		ospf6_sr_zebra_get_labels(&sr->config.mpls.blocks[kind]);
	}
}

static void retry(struct event *event)
{
	struct ospf6_sr *sr = EVENT_ARG(event);

	request_blocks(sr, true);
	if (is_kernel_ready(sr) != sr->mpls->kernel_ready)
		ospf6_sr_schedule(sr, OSPF6_SR_LABELS);
	if (sr->config.mpls.enabled)
		event_add_timer(master, retry, sr, RETRY_SECONDS, &sr->mpls->t_retry);
}

bool ospf6_mpls_follow_kernel(struct ospf6_sr *sr)
{
	if (is_kernel_ready(sr) == sr->mpls->kernel_ready)
		return false;

	sr->mpls->kernel_ready = !sr->mpls->kernel_ready;
	ospf6_sr_fib_resend_labels(sr);
	return true;
}

void ospf6_mpls_reserve_blocks(struct ospf6_sr *sr)
{
	/* Both go back before either is requested, since they may have traded places. */
	for (int kind = 0; kind < OSPF6_BLOCK_COUNT; kind++) {
		struct ospf6_own_block *block = &sr->mpls->blocks[kind];

		if (!sr->config.mpls.enabled ||
		    (block->range.size && !is_wanted(sr, kind, &block->range)))
			release(block);
	}
	request_blocks(sr, false);
	if (sr->config.mpls.enabled)
		event_add_timer(master, retry, sr, RETRY_SECONDS, &sr->mpls->t_retry);
}

void ospf6_mpls_zebra_restarted(struct ospf6_sr *sr)
{
	memset(sr->mpls->blocks, 0, sizeof(sr->mpls->blocks));
	request_blocks(sr, true);
	ospf6_sr_schedule(sr, OSPF6_SR_LABELS);
}

void ospf6_mpls_start(struct ospf6_sr *sr)
{
	sr->mpls = XCALLOC(MTYPE_OSPF6_MPLS, sizeof(*sr->mpls));
}

void ospf6_mpls_stop(struct ospf6_sr *sr)
{
	for (int kind = 0; !ospf6_sr_is_frozen(sr) && kind < OSPF6_BLOCK_COUNT; kind++)
		release(&sr->mpls->blocks[kind]);
	event_cancel(&sr->mpls->t_retry);
	XFREE(MTYPE_OSPF6_MPLS, sr->mpls);
}
