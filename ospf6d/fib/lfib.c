// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What zebra gets for each incoming label.
 */

#include <zebra.h>

#include "lib/typesafe.h"

#include "ospf6d/fib/lfib.h"
#include "ospf6d/fib/zapi.h"

PREDECL_RBTREE_UNIQ(entries);

struct entry {
	struct entries_item item;
	mpls_label_t label;
	bool renewed;
	bool outdated;

	uint16_t hop_count;
	struct ospf6_label_hop *hops;
};

static int entry_compare(const struct entry *a, const struct entry *b)
{
	return numcmp(a->label, b->label);
}

DECLARE_RBTREE_UNIQ(entries, struct entry, item, entry_compare);

struct ospf6_lfib {
	struct entries_head entries;
};

static struct entry *entry_find(struct ospf6_sr *sr, mpls_label_t label)
{
	struct entry key = { .label = label };

	return entries_find(&sr->lfib->entries, &key);
}

void ospf6_lfib_set(struct ospf6_sr *sr, mpls_label_t label, const struct ospf6_label_hop *hops,
		    uint16_t count)
{
	struct entry *entry = entry_find(sr, label);
	size_t size = count * sizeof(*hops);

	if (!entry) {
		entry = XCALLOC(MTYPE_OSPF6_MPLS, sizeof(*entry));
		entry->label = label;
		entries_add(&sr->lfib->entries, entry);
	}
	entry->renewed = true;
	if (entry->hops && entry->hop_count == count && !memcmp(entry->hops, hops, size))
		return;

	entry->hops = memcpy(XREALLOC(MTYPE_OSPF6_MPLS, entry->hops, size), hops, size);
	entry->hop_count = count;
	entry->outdated = true;
}

static void send_entry(struct ospf6_sr *sr, struct entry *entry)
{
	static const struct ospf6_sr_entry plain;
	struct prefix_ipv6 key = ospf6_label_key(entry->label);
	struct ospf6_sr_nexthop nexthops[MULTIPATH_NUM];
	struct zapi_route api;

	if (ospf6_sr_is_frozen(sr))
		return;

	entry->outdated = false;
	for (size_t i = 0; i < entry->hop_count; i++)
		nexthops[i] = entry->hops[i].nexthop;
	ospf6_sr_fib_forget(sr, &key);
	if (!ospf6_sr_zebra_build_route(&api, sr->ospf6, &key, &plain, nexthops, entry->hop_count))
		return;

	for (size_t i = 0; i < entry->hop_count; i++)
		ospf6_sr_zebra_set_labels(&api.nexthops[i], &entry->hops[i].label, 1);
	ospf6_sr_fib_amend(sr, OSPF6_SR_LAYER_NONE, &api);
	ospf6_sr_zebra_add_label(entry->label, &api);
}

static void entry_delete(struct ospf6_sr *sr, struct entry *entry)
{
	struct prefix_ipv6 key = ospf6_label_key(entry->label);

	ospf6_sr_fib_forget(sr, &key);
	if (!ospf6_sr_is_frozen(sr))
		ospf6_sr_zebra_delete_label(entry->label);
	entries_del(&sr->lfib->entries, entry);
	XFREE(MTYPE_OSPF6_MPLS, entry->hops);
	XFREE(MTYPE_OSPF6_MPLS, entry);
}

void ospf6_lfib_commit(struct ospf6_sr *sr)
{
	struct entry *entry;

	frr_each_safe (entries, &sr->lfib->entries, entry) {
		if (!entry->renewed) {
			entry_delete(sr, entry);
			continue;
		}
		entry->renewed = false;
		if (entry->outdated)
			send_entry(sr, entry);
	}
}

void ospf6_lfib_resend(struct ospf6_sr *sr, mpls_label_t label)
{
	struct entry *entry = entry_find(sr, label);

	if (entry)
		send_entry(sr, entry);
}

void ospf6_lfib_resend_all(struct ospf6_sr *sr)
{
	struct entry *entry;

	frr_each (entries, &sr->lfib->entries, entry)
		entry->outdated = true;
}

void ospf6_lfib_start(struct ospf6_sr *sr)
{
	sr->lfib = XCALLOC(MTYPE_OSPF6_MPLS, sizeof(*sr->lfib));
	entries_init(&sr->lfib->entries);
}

void ospf6_lfib_stop(struct ospf6_sr *sr)
{
	struct entry *entry;

	frr_each_safe (entries, &sr->lfib->entries, entry)
		entry_delete(sr, entry);
	entries_fini(&sr->lfib->entries);
	XFREE(MTYPE_OSPF6_MPLS, sr->lfib);
}
