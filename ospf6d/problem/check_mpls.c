// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What keeps SR-MPLS from working, and how to mend it.
 */

#include <zebra.h>

#include "ospf6d/ospf6_flex_algo.h"
#include "ospf6d/problem/problem.h"
#include "ospf6d/route/prefix_label.h"
#include "ospf6d/route/prefix_path.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/label_blocks.h"

#define LABELS_PER_STEP 16384

static void check_kernel(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	uint32_t room = ospf6_mpls_platform_labels(), needed = ospf6_mpls_labels_needed(sr);
	struct listnode *area_node, *interface_node;
	struct ospf6_interface *oi;
	struct ospf6_area *area;
	char remedy[160];

	snprintf(remedy, sizeof(remedy),
		 "Load mpls_router and mpls_iptunnel, and run 'sysctl -w net.mpls.platform_labels=%u'.",
		 needed);
	if (room < needed)
		ospf6_problem_add(problems, "noKernelLabels", remedy,
				  "The kernel has room for %u labels, and the blocks need %u",
				  room, needed);

	for (ALL_LIST_ELEMENTS_RO(sr->ospf6->area_list, area_node, area))
		for (ALL_LIST_ELEMENTS_RO(area->if_list, interface_node, oi))
			if (room && oi->state > OSPF6_INTERFACE_DOWN &&
			    (if_is_loopback(oi->interface) ||
			     !CHECK_FLAG(oi->flag, OSPF6_INTERFACE_PASSIVE)) &&
			    !ospf6_mpls_takes_input(oi->interface->name))
				ospf6_problem_add(problems, "mplsDisabled",
						  "Configure 'mpls enable' on the interface.",
						  "%s drops labelled packets",
						  oi->interface->name);
}

static void check_blocks(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	for (int kind = 0; kind < OSPF6_BLOCK_COUNT; kind++)
		if (sr->mpls->blocks[kind].denied)
			ospf6_problem_add(problems, "blockDenied",
					  "Choose other labels; 'show debugging label-table' names who has these.",
					  "zebra did not grant the %s block",
					  kind == OSPF6_BLOCK_SRGB ? "global" : "local");
}

static void check_own_prefixes(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	for (size_t i = 0; i < sr->config.mpls.prefix_count; i++) {
		const struct ospf6_prefix_sid_config *config = &sr->config.mpls.prefixes[i];
		struct ospf6_sr_dest *dest = ospf6_sr_db_dest(sr, &config->prefix);

		if (!dest || !ospf6_prefix_own_advert(sr, dest))
			ospf6_problem_add(problems, "unknownPrefix",
					  "Put its interface into an area, or redistribute it.",
					  "Index %u is not advertised, because %pFX is not",
					  config->sid.value, &config->prefix);
		else if (!ospf6_sr_runs_algorithm(sr, NULL, config->sid.algorithm))
			ospf6_problem_add(problems, "algorithmInactive",
					  "'show ipv6 ospf6 flex-algo' says why.",
					  "Index %u is not advertised: we take no part in algorithm %u",
					  config->sid.value, config->sid.algorithm);
	}
}

static const char *remedy_for(enum ospf6_fault fault)
{
	if (fault == OSPF6_FAULT_INDEX_OUTSIDE_BLOCK)
		return "Widen our global block, or have the prefix's router choose a lower index.";
	if (fault == OSPF6_FAULT_INDEX_CONFLICT)
		return "Give each prefix in each algorithm an index of its own.";
	if (fault == OSPF6_FAULT_INDEX_MISMATCH)
		return "Give the prefix the same index on each of its routers.";
	return "Run SR-MPLS on the next hop, with the algorithm and a large enough global block.";
}

void ospf6_check_prefix_labels(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct ospf6_prefix_label_set_head *all = &sr->prefix_labels->all;
	struct ospf6_prefix_label key = { .prefix = problems->place };
	struct ospf6_prefix_label *label = ospf6_prefix_label_set_find_gteq(all, &key);

	/* A pause comes only between two prefixes. */
	for (int left = LABELS_PER_STEP;
	     label && (left > 0 || prefix_same(&label->prefix, &problems->place)); left--) {
		if (label->fault)
			ospf6_problem_add(problems, ospf6_fault_key(label->fault),
					  remedy_for(label->fault),
					  "Index %u of %pFX in algorithm %u, from %pI4, is not installed: %s",
					  label->index, &label->prefix, label->algorithm,
					  &label->router, ospf6_fault_text(label->fault));
		problems->place = label->prefix;
		label = ospf6_prefix_label_set_next(all, label);
	}
	if (label) {
		problems->paused = true;
		problems->place = label->prefix;
	}
}

static void check_adjacency_labels(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	struct ospf6_adj_label *own;

	frr_each (ospf6_adj_label_set, &sr->adj_labels->all, own)
		if (own->label == MPLS_INVALID_LABEL)
			ospf6_problem_add(problems, "localBlockFull", "Widen the local block.",
					  "The adjacency to %pI4 has no label in algorithm %u",
					  &own->adjacency.neighbor, own->algorithm);
}

void ospf6_check_mpls(struct ospf6_sr *sr, struct ospf6_problems *problems)
{
	check_kernel(sr, problems);
	check_blocks(sr, problems);
	check_own_prefixes(sr, problems);
	check_adjacency_labels(sr, problems);
}
