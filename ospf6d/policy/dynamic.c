// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A request for a path under constraints, and its answer.
 */

#include <zebra.h>

#include "ospf6d/db/topology.h"
#include "ospf6d/policy/dynamic.h"
#include "ospf6d/spf/trees.h"

void ospf6_sid_cache_empty(struct ospf6_sid_cache *cache)
{
	for (size_t i = 0; i < darr_len(cache->of_node); i++)
		darr_free(cache->of_node[i]);
	darr_free(cache->of_node);
	memset(cache, 0, sizeof(*cache));
}

static void open_cache(struct ospf6_sid_cache *cache, struct ospf6_area *area, uint8_t algorithm)
{
	if (cache->source.area == area && cache->source.algorithm == algorithm)
		return;

	ospf6_sid_cache_empty(cache);
	cache->source = (struct ospf6_sid_source){ area, algorithm, ospf6_sr_topology_graph(area) };
}

/* A darr array, or NULL */
static const struct path_sid *sids_at(struct ospf6_sid_cache *cache, uint32_t node)
{
	struct ospf6_area *area = cache->source.area;
	struct ospf6_sr_router *router;

	if (node >= darr_len(cache->of_node))
		darr_append_nz(cache->of_node, node + 1 - darr_len(cache->of_node));
	if (cache->of_node[node])
		return cache->of_node[node];

	router = ospf6_sr_db_router(area->ospf6->sr, ospf6_sr_topology_name(area, node).router_id);
	if (router)
		cache->of_node[node] = ospf6_usable_sids(&cache->source, router, node);
	return cache->of_node[node];
}

static struct path_sid_list sids_of(void *cache, uint32_t node)
{
	const struct path_sid *sids = sids_at(cache, node);

	return (struct path_sid_list){ sids, darr_len(sids) };
}

static uint8_t algorithm_of(const struct ospf6_path_job *job)
{
	return ospf6_algorithm_for_spf(job->request.constraints.links.algorithm);
}

/* Whether the routers of every area keep to them by themselves */
static bool is_only_an_algorithm(const struct ospf6_constraints *constraints)
{
	const struct ospf6_link_constraints *links = &constraints->links;
	bool is_its_metric = links->metric_type == OSPF6_METRIC_UNSET ||
			     (links->metric_type == OSPF6_METRIC_IGP &&
			      !ospf6_algorithm_is_flexible(links->algorithm));

	return is_its_metric && links->bounded_type == OSPF6_METRIC_UNSET &&
	       !ospf6_constraints_read_links(links) && !links->excluded_count &&
	       !constraints->via_count;
}

static void check_stacks(struct ospf6_path_job *job)
{
	const struct srv6_policy_stack *stacks = job->answer.stacks.stacks;

	if (!stacks[SRV6_PAYLOAD_SERVICE].is_usable &&
	    (job->request.needs_service || !stacks[SRV6_PAYLOAD_IPV6].is_usable))
		ospf6_verdict_set(&job->answer.verdict, OSPF6_VERDICT_TOO_LONG,
				  "with the SID that ends it, the list exceeds a router's MSD");
}

static void follow_locator(struct ospf6_sr *sr, struct ospf6_path_job *job,
			   const struct ospf6_sr_advert *advert)
{
	struct ospf6_path_answer *answer = &job->answer;
	struct path_sid *sids = ospf6_locator_sids(advert), *end;
	struct ospf6_list_plan plan = {
		.count = 1,
		.max_segments = ospf6_headend_depth(sr, NULL, job->request.from, PATH_NONE),
	};

	darr_foreach_p (sids, end)
		if (!end->decapsulates && !answer->list.sids)
			darr_push(answer->list.sids, *end);
	if (answer->list.sids) {
		answer->list.cost = advert->dest->route.cost;
		plan.sids = answer->list.sids;
		ospf6_list_plan_end(&plan, sids, true);
		ospf6_list_plan_build(sr, &plan, &answer->stacks);
		check_stacks(job);
	} else {
		ospf6_verdict_set(&answer->verdict, OSPF6_VERDICT_OTHER_AREA,
				  "the locator %pFX of another area has no End SID that we can use",
				  &advert->dest->prefix);
	}
	darr_free(sids);
}

static bool answer_for_other_area(struct ospf6_sr *sr, struct ospf6_path_job *job)
{
	const struct ospf6_path_request *request = &job->request;
	struct ospf6_verdict *verdict = &job->answer.verdict;
	const struct ospf6_endpoint *endpoint = &job->answer.endpoint;
	struct ospf6_sr_advert *advert = ospf6_endpoint_locator(sr, endpoint, algorithm_of(job));

	if (request->router && !advert && !ospf6_endpoint_locator(sr, endpoint, SR_ALGORITHM_SPF))
		return ospf6_verdict_set(verdict, OSPF6_VERDICT_UNKNOWN_ROUTER,
					 "%pI4 is not reached in our areas, and no locator names it",
					 &request->router);
	if (!is_only_an_algorithm(&request->constraints) || request->from != sr->ospf6->router_id)
		return ospf6_verdict_set(verdict, OSPF6_VERDICT_OTHER_AREA,
					 "the endpoint is in another area, whose links we cannot see; ask only for an algorithm, or use an explicit list");
	if (!endpoint->router)
		return ospf6_verdict_set(verdict, OSPF6_VERDICT_OTHER_AREA,
					 "%pI6 is in another area, and nothing names its router; use an address in a locator, or an explicit list",
					 &request->address);
	if (!advert)
		return ospf6_verdict_set(verdict, OSPF6_VERDICT_OTHER_AREA,
					 "%pI4 is in another area, and we have no route to a locator of it in algorithm %u",
					 &endpoint->router, algorithm_of(job));

	follow_locator(sr, job, advert);
	return false;
}

static bool find_node(struct ospf6_path_job *job, in_addr_t router, uint32_t *node)
{
	struct ospf6_area *area = job->answer.endpoint.area;
	struct ospf6_sr_reached reached;

	if (!ospf6_sr_tree_reach(area, router, &reached))
		return ospf6_verdict_set(&job->answer.verdict, OSPF6_VERDICT_UNKNOWN_ROUTER,
					 "%pI4 is not reached in area %pI4, where the endpoint is",
					 &router, &area->area_id);
	*node = reached.node;
	return true;
}

static bool find_nodes(struct ospf6_path_job *job)
{
	const struct ospf6_constraints *constraints = &job->request.constraints;
	struct path_goal *goal = &job->query.goal;

	goal->via_count = constraints->via_count;
	for (size_t i = 0; i < goal->via_count; i++)
		if (!find_node(job, constraints->via[i], &goal->via[i]))
			return false;
	return find_node(job, job->request.from, &goal->root) &&
	       find_node(job, job->answer.endpoint.router, &goal->target);
}

bool ospf6_path_job_begin(struct ospf6_sr *sr, struct ospf6_path_job *job)
{
	const struct ospf6_path_request *request = &job->request;
	struct ospf6_path_answer *answer = &job->answer;

	answer->list.cost = PATH_COST_INFINITE;
	if (request->router)
		answer->endpoint = ospf6_endpoint_of_router(sr, request->router, algorithm_of(job));
	else if (!ospf6_endpoint_of_address(sr, &request->address, &request->service_sid,
					    &answer->endpoint, &answer->verdict))
		return false;

	if (answer->endpoint.router == request->from)
		return ospf6_verdict_set(&answer->verdict, OSPF6_VERDICT_OWN_ENDPOINT,
					 "the endpoint is the headend itself");
	if (!answer->endpoint.area)
		return answer_for_other_area(sr, job);
	return ospf6_pruned_topology_check(answer->endpoint.area, &request->constraints.links,
					   &answer->verdict) &&
	       find_nodes(job);
}

static void begin_search(struct ospf6_sr *sr, struct ospf6_path_job *job)
{
	const struct ospf6_constraints *constraints = &job->request.constraints;
	const struct ospf6_pruned_topology *topology = job->topology;
	bool is_bounded = constraints->links.bounded_type != OSPF6_METRIC_UNSET;
	struct path_list_query *query = &job->query;

	open_cache(job->cache, topology->area, algorithm_of(job));
	query->goal.graph = ospf6_sr_topology_graph(topology->area);
	query->goal.costs = topology->costs;
	query->goal.tree = &topology->tree;
	query->goal.max_cost = is_bounded && !topology->loads ? constraints->bound
							      : PATH_COST_INFINITE;
	query->goal.loads = topology->loads;
	query->goal.max_load = constraints->bound;
	query->weights = ospf6_sr_tree_weights(topology->area, algorithm_of(job));
	query->from_root = ospf6_pruned_topology_routes(topology);
	query->sids_of = sids_of;
	query->arg = job->cache;
	query->max_sids = constraints->max_sids ? constraints->max_sids : PATH_LIST_SIDS_MAX;
	query->max_segments = ospf6_headend_depth(sr, topology->area, topology->root, PATH_NONE);
	query->reserved = 1;
	job->search = path_list_search_new(query);
}

static void explain(struct ospf6_path_job *job)
{
	const struct ospf6_endpoint *endpoint = &job->answer.endpoint;
	struct ospf6_verdict *verdict = &job->answer.verdict;
	enum path_list_outcome outcome = job->answer.list.outcome;

	if (outcome == PATH_LIST_NO_PATH)
		ospf6_verdict_set(verdict, OSPF6_VERDICT_NO_PATH,
				  "no path to %pI4 in area %pI4 has only links that meet the constraints and have the metric",
				  &endpoint->router, &endpoint->area->area_id);
	else if (outcome == PATH_LIST_OVER_BOUND)
		ospf6_verdict_set(verdict, OSPF6_VERDICT_OVER_BOUND,
				  "no path to %pI4 is known to stay within the bound of %u",
				  &endpoint->router, job->request.constraints.bound);
	else if (outcome == PATH_LIST_TOO_HARD)
		ospf6_verdict_set(verdict, OSPF6_VERDICT_TOO_HARD,
				  "there are too many paths to weigh; bound the metric that is minimized, or none");
	else if (outcome == PATH_LIST_NO_SIDS)
		ospf6_verdict_set(verdict, OSPF6_VERDICT_NO_SIDS,
				  "routers on the best path to %pI4 lack the SIDs of algorithm %u that would keep packets on it",
				  &endpoint->router, algorithm_of(job));
	else
		ospf6_verdict_set(verdict, OSPF6_VERDICT_TOO_LONG,
				  "the best path to %pI4 needs more SIDs than max-sids or a router's MSD allows",
				  &endpoint->router);
}

/* A SID with the USD flavor is listed twice. */
static const struct path_sid *decapsulating_twin(struct ospf6_path_job *job,
						 const struct path_sid *sid)
{
	const struct path_sid *sids = sids_at(job->cache, sid->router), *twin;

	darr_foreach_p (sids, twin)
		if (twin->decapsulates && IPV6_ADDR_SAME(&twin->value, &sid->value) &&
		    sid->router != job->query.goal.root)
			return twin;
	return NULL;
}

static void build_stacks(struct ospf6_sr *sr, struct ospf6_path_job *job)
{
	const struct path_list *list = &job->answer.list;
	const struct path_sid *last = darr_last(list->sids);
	struct ospf6_list_plan plan = { list->sids, darr_len(list->sids), darr_len(list->sids) - 1,
					decapsulating_twin(job, last),
					.is_foreign = job->request.from != sr->ospf6->router_id,
					.max_segments = job->query.max_segments };
	const struct path_list_edge *edge;

	darr_foreach_p (list->edges, edge)
		if (edge->from == job->query.goal.root)
			plan.max_segments = MIN(plan.max_segments,
						ospf6_headend_depth(sr, job->topology->area,
								    job->request.from, edge->edge));
	if (!plan.last)
		ospf6_list_plan_end(&plan, sids_at(job->cache, job->query.goal.target),
				    last->edge == PATH_NONE);
	ospf6_list_plan_build(sr, &plan, &job->answer.stacks);
	check_stacks(job);
}

bool ospf6_path_job_advance(struct ospf6_sr *sr, struct ospf6_path_job *job)
{
	struct path_list *list = &job->answer.list;
	struct path_list earlier = *list;

	if (ospf6_pruned_topology_build(job->topology))
		return true;
	if (!job->search)
		begin_search(sr, job);
	if (path_list_search_advance(job->search))
		return true;

	*list = path_list_search_take(job->search);
	path_list_search_free(&job->search);
	path_footprint_merge(&list->footprint, &earlier.footprint);
	path_list_fini(&earlier);

	/* Without room for a service SID, the list still serves the routes that have none. */
	if (list->outcome == PATH_LIST_TOO_LONG && job->query.reserved &&
	    !job->request.needs_service) {
		job->query.reserved = 0;
		job->search = path_list_search_new(&job->query);
		return true;
	}

	if (list->outcome == PATH_LIST_FOUND)
		build_stacks(sr, job);
	else
		explain(job);
	return false;
}

void ospf6_path_job_fini(struct ospf6_path_job *job)
{
	path_list_search_free(&job->search);
	path_list_fini(&job->answer.list);
	memset(&job->answer, 0, sizeof(job->answer));
	job->topology = NULL;
}
