// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A request for a path under constraints, and its answer (RFC 9256 section 5.2).
 */

#ifndef OSPF6_POLICY_DYNAMIC_H
#define OSPF6_POLICY_DYNAMIC_H

#include "ospf6d/policy/endpoint.h"
#include "ospf6d/policy/stacks.h"
#include "ospf6d/policy/topology.h"

struct ospf6_path_request {
	in_addr_t from;
	/* A router, or with zero the address's. See ospf6_endpoint_of_address() for the SID. */
	in_addr_t router;
	struct in6_addr address;
	struct in6_addr service_sid;
	/* A list that leaves no room for a service SID will not do. */
	bool needs_service;
	struct ospf6_constraints constraints;
};

struct ospf6_path_answer {
	struct ospf6_verdict verdict;
	struct ospf6_endpoint endpoint;
	/* Beyond an ABR it has one SID and no edges. */
	struct path_list list;
	struct srv6_policy_list stacks;
};

/* The SIDs that have been read for some searches. All zeros is empty. */
struct ospf6_sid_cache {
	struct ospf6_sid_source source;
	/* For each node (darr) */
	struct path_sid **of_node;
};

struct ospf6_path_job {
	struct ospf6_path_request request;
	struct ospf6_path_answer answer;

	struct ospf6_pruned_topology *topology;
	struct ospf6_sid_cache *cache;
	struct path_list_query query;
	struct path_list_search *search;
};

/*
 * Set the request. False if the answer is there at once. Otherwise set a topology for the
 * endpoint's area and a cache, and advance until that is false. No SPF may run meanwhile.
 */
extern bool ospf6_path_job_begin(struct ospf6_sr *sr, struct ospf6_path_job *job);
extern bool ospf6_path_job_advance(struct ospf6_sr *sr, struct ospf6_path_job *job);
/* Neither looks at an area, which may be gone. The first leaves the request. */
extern void ospf6_path_job_fini(struct ospf6_path_job *job);
extern void ospf6_sid_cache_empty(struct ospf6_sid_cache *cache);

#endif /* OSPF6_POLICY_DYNAMIC_H */
