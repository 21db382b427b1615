// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The weights under a Flexible Algorithm Definition (FAD).
 */

#include <zebra.h>

#include "ospf6d/path/algo.h"

/* Far above any real link, and small enough for sums in 64 bits */
#define BANDWIDTH_MAX 0x1p47F

const char *path_verdict_name(enum path_verdict verdict)
{
	static const char *const names[] = {
		[PATH_KEPT] = "kept",
		[PATH_PRUNED_ONE_WAY] = "one-way",
		[PATH_PRUNED_BYSTANDER] = "not-participating",
		[PATH_PRUNED_EXCLUDE_ANY] = "exclude-any",
		[PATH_PRUNED_SRLG] = "exclude-srlg",
		[PATH_PRUNED_INCLUDE_ANY] = "include-any",
		[PATH_PRUNED_INCLUDE_ALL] = "include-all",
		[PATH_PRUNED_NO_METRIC] = "no-metric",
		[PATH_PRUNED_BANDWIDTH] = "minimum-bandwidth",
		[PATH_PRUNED_DELAY] = "maximum-delay",
		[PATH_PRUNED_REVERSE_EXCLUDE_ANY] = "reverse-exclude-any",
		[PATH_PRUNED_REVERSE_INCLUDE_ANY] = "reverse-include-any",
		[PATH_PRUNED_REVERSE_INCLUDE_ALL] = "reverse-include-all",
		[PATH_PRUNED_CONSTRAINTS] = "constraints",
	};

	return names[verdict];
}

static uint32_t colors_of(const struct path_link *link, size_t word)
{
	if (!word)
		return link->first_colors;
	return word < link->colors.count ? link->colors.words[word] : 0;
}

static bool breaks(const struct path_words *rules, enum path_affinity kind,
		   const struct path_link *link)
{
	const struct path_words *rule = &rules[kind];
	bool any = false, all = true;

	if (!rule->present)
		return false;

	for (size_t i = 0; i < rule->count; i++) {
		any = any || (colors_of(link, i) & rule->words[i]);
		all = all && (colors_of(link, i) & rule->words[i]) == rule->words[i];
	}
	if (kind == PATH_EXCLUDE_ANY)
		return any;
	return kind == PATH_INCLUDE_ANY ? !any : !all;
}

static bool is_listed(const struct path_words *sorted, uint32_t value)
{
	size_t low = 0, high = sorted->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (sorted->words[middle] == value)
			return true;
		if (sorted->words[middle] < value)
			low = middle + 1;
		else
			high = middle;
	}
	return false;
}

static bool shares_risk(const struct path_rules *rules, const struct path_link *link)
{
	for (size_t i = 0; i < link->srlgs.count; i++)
		if (is_listed(&rules->excluded_srlgs, link->srlgs.words[i]))
			return true;
	return false;
}

/*
 * As a float, 100 Gbit/s is a little less than five times 20, and would miss the example of
 * RFC 9843 section 4.1.2.1. Six digits of the bit rate are what the operator meant.
 */
static uint64_t whole(float bandwidth)
{
	uint64_t bits = (uint64_t)(bandwidth < BANDWIDTH_MAX ? bandwidth : BANDWIDTH_MAX) * 8;
	uint64_t unit = 1;

	while (bits / unit >= 1000000)
		unit *= 10;
	return (bits + unit / 2) / unit * unit / 8;
}

/* RFC 9843 section 4.1.4 */
static uint32_t derive_metric(const struct path_rules *rules, uint64_t bandwidth)
{
	uint64_t granularity = whole(rules->granularity), metric = UINT32_MAX;

	if (rules->threshold_count) {
		for (size_t i = 0; i < rules->threshold_count; i++) {
			if (bandwidth < whole(rules->thresholds[i].bandwidth))
				break;
			metric = rules->thresholds[i].metric;
		}
		return metric;
	}

	if (granularity && granularity <= bandwidth)
		bandwidth -= bandwidth % granularity;
	if (bandwidth)
		metric = MAX(whole(rules->reference_bandwidth) / bandwidth, 1U);
	return metric < UINT32_MAX ? metric : UINT32_MAX;
}

static const struct path_link *link_of(const struct path_graph *graph,
				       const struct path_algo *algo, const struct path_edge *edge)
{
	return &algo->links[edge - graph->edges];
}

/* In group mode, advertised metrics count only if all the parallel links have one. */
static bool find_bandwidth_metric(const struct path_graph *graph, const struct path_algo *algo,
				  uint32_t from, const struct path_edge *edge, uint32_t *metric)
{
	const struct path_link *link = link_of(graph, algo, edge);
	uint64_t bandwidth = whole(link->bandwidth);
	bool advertised = link->has_metric;

	for (uint32_t i = 0; algo->rules->group_mode && i < graph->nodes[from].edge_count; i++) {
		const struct path_edge *other = path_graph_edge(graph, from, i);

		if (other == edge || other->to != edge->to || other->back == PATH_NONE)
			continue;
		bandwidth += whole(link_of(graph, algo, other)->bandwidth);
		advertised = advertised && link_of(graph, algo, other)->has_metric;
	}

	*metric = advertised ? link->metric : derive_metric(algo->rules, bandwidth);
	return advertised || link->has_bandwidth;
}

static bool find_metric(const struct path_graph *graph, const struct path_algo *algo,
			uint32_t from, const struct path_edge *edge, uint32_t *metric)
{
	const struct path_link *link = link_of(graph, algo, edge);

	if (algo->metric == PATH_METRIC_BANDWIDTH &&
	    (algo->rules->threshold_count || algo->rules->reference_bandwidth > 0))
		return find_bandwidth_metric(graph, algo, from, edge, metric);

	*metric = algo->metric == PATH_METRIC_IGP ? edge->metric : link->metric;
	return algo->metric == PATH_METRIC_IGP || link->has_metric;
}

static enum path_verdict judge_forward(const struct path_graph *graph,
				       const struct path_algo *algo, uint32_t from,
				       const struct path_edge *edge, uint32_t *metric)
{
	const struct path_link *link = link_of(graph, algo, edge);
	const struct path_rules *rules = algo->rules;

	if (breaks(rules->affinity[PATH_FORWARD], PATH_EXCLUDE_ANY, link))
		return PATH_PRUNED_EXCLUDE_ANY;
	if (shares_risk(rules, link))
		return PATH_PRUNED_SRLG;
	if (breaks(rules->affinity[PATH_FORWARD], PATH_INCLUDE_ANY, link))
		return PATH_PRUNED_INCLUDE_ANY;
	if (breaks(rules->affinity[PATH_FORWARD], PATH_INCLUDE_ALL, link))
		return PATH_PRUNED_INCLUDE_ALL;
	if (!find_metric(graph, algo, from, edge, metric))
		return PATH_PRUNED_NO_METRIC;
	if (rules->has_minimum_bandwidth && link->has_bandwidth &&
	    link->bandwidth < rules->minimum_bandwidth)
		return PATH_PRUNED_BANDWIDTH;
	if (rules->has_maximum_delay && link->has_delay && link->delay > rules->maximum_delay)
		return PATH_PRUNED_DELAY;
	return PATH_KEPT;
}

static enum path_verdict judge_reverse(const struct path_rules *rules, const struct path_link *back)
{
	if (breaks(rules->affinity[PATH_REVERSE], PATH_EXCLUDE_ANY, back))
		return PATH_PRUNED_REVERSE_EXCLUDE_ANY;
	if (breaks(rules->affinity[PATH_REVERSE], PATH_INCLUDE_ANY, back))
		return PATH_PRUNED_REVERSE_INCLUDE_ANY;
	if (breaks(rules->affinity[PATH_REVERSE], PATH_INCLUDE_ALL, back))
		return PATH_PRUNED_REVERSE_INCLUDE_ALL;
	return PATH_KEPT;
}

/*
 * Only routers describe links. Across a LAN the forward rules so judge the path in, and the
 * reverse rules the path out.
 */
static enum path_verdict judge(const struct path_graph *graph, const struct path_algo *algo,
			       uint32_t from, const struct path_edge *edge, uint32_t *weight)
{
	bool from_router = !graph->nodes[from].network, to_router = !graph->nodes[edge->to].network;
	enum path_verdict verdict = PATH_KEPT;

	*weight = 0;
	if (edge->back == PATH_NONE)
		return PATH_PRUNED_ONE_WAY;
	if ((from_router && !algo->takes_part[from]) || (to_router && !algo->takes_part[edge->to]))
		return PATH_PRUNED_BYSTANDER;

	if (from_router) {
		verdict = judge_forward(graph, algo, from, edge, weight);
		*weight = path_sum(*weight, 0);
	}
	if (verdict != PATH_KEPT || !to_router)
		return verdict;
	return judge_reverse(algo->rules,
			     link_of(graph, algo, path_graph_edge(graph, edge->to, edge->back)));
}

static bool is_kept_with_a_metric(const struct path_graph *graph, struct path_algo algo,
				  uint32_t from, const struct path_edge *edge)
{
	uint32_t weight;

	algo.metric = PATH_METRIC_IGP;
	return judge(graph, &algo, from, edge, &weight) == PATH_KEPT;
}

void path_algo_weigh_node(const struct path_graph *graph, const struct path_algo *algo,
			  uint32_t node, uint32_t *weights, uint8_t *verdicts, bool *lacks_metric)
{
	for (uint32_t i = 0; i < graph->nodes[node].edge_count; i++) {
		uint32_t at = graph->nodes[node].first_edge + i;
		enum path_verdict verdict = judge(graph, algo, node, &graph->edges[at],
						  &weights[at]);

		if (verdict != PATH_KEPT)
			weights[at] = PATH_INFINITE;
		if (verdicts)
			verdicts[at] = verdict;
		if (lacks_metric)
			lacks_metric[at] = verdict == PATH_PRUNED_NO_METRIC &&
					   is_kept_with_a_metric(graph, *algo, node,
								 &graph->edges[at]);
	}
}
