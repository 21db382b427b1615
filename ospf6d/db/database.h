// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The segment routing database: the LSDBs' LSAs, decoded once, by router and by prefix.
 */

#ifndef OSPF6_DB_DATABASE_H
#define OSPF6_DB_DATABASE_H

#include "lib/typesafe.h"

#include "ospf6d/core/instance.h"
#include "ospf6d/wire/asbr.h"
#include "ospf6d/wire/e_router.h"
#include "ospf6d/wire/legacy.h"
#include "ospf6d/wire/locator.h"

DECLARE_MTYPE(OSPF6_SR_DB);

PREDECL_RBTREE_UNIQ(ospf6_sr_routers);
PREDECL_RBTREE_UNIQ(ospf6_sr_lsas);
PREDECL_HASH(ospf6_sr_dests);
PREDECL_RBTREE_UNIQ(ospf6_sr_locator_dests);
PREDECL_RBTREE_UNIQ(ospf6_sr_labelled_dests);
PREDECL_DLIST(ospf6_sr_dest_queue);
PREDECL_RBTREE_UNIQ(ospf6_sr_adverts);
PREDECL_RBTREE_UNIQ(ospf6_sr_msds);
PREDECL_RBTREE_UNIQ(ospf6_sr_asbrs);
PREDECL_RBTREE_UNIQ(ospf6_sr_dependencies);
PREDECL_RBTREE_UNIQ(ospf6_sr_fad_sources);
PREDECL_DLIST(ospf6_sr_router_queue);

/* See db/limit.c */
enum ospf6_limit {
	OSPF6_LIMIT_LOCATORS,
	OSPF6_LIMIT_SIDS,
	OSPF6_LIMIT_DEFINITIONS,
	OSPF6_LIMIT_INFORMATION,
	OSPF6_LIMIT_COUNT,
};

struct ospf6_sr_usage {
	uint32_t of[OSPF6_LIMIT_COUNT];
};

struct ospf6_sr_router {
	struct ospf6_sr_routers_item item;
	struct ospf6_sr_router_queue_item queue_item;
	struct ospf6_sr *sr;
	in_addr_t id;
	/* It is or was a mapping server. */
	bool has_had_ranges;
	struct ospf6_sr_usage usage;

	/* When its prefixes were last queued: for a Flexible Algorithm, and for algorithm 0 */
	uint64_t touched_in[2];

	/* By function code, then in the order of preference of RFC 9513 sections 2 and 7.1 */
	struct ospf6_sr_lsas_head lsas;

	/* By area and link, then in the order of preference of RFC 8476 section 3 */
	struct ospf6_sr_msds_head msds;
};

/* There are several for each router, so the members are in an order that leaves no gaps. */
struct ospf6_sr_lsa {
	struct ospf6_sr_lsas_item item;
	struct ospf6_sr_router *router;
	const struct ospf6_lsdb *lsdb;

	/* NULL for AS scope */
	struct ospf6_area *area;

	/* In host order */
	uint32_t id;
	uint16_t type;

	uint16_t checksum;
	uint32_t sequence;

	/* In seconds of monotime() */
	uint32_t arrived;

	union {
		struct ospf6_ri *ri;
		struct ospf6_locators locators;
		struct ospf6_e_router e_router;
		struct ospf6_e_prefixes prefixes;
		struct ospf6_sr_asbr *asbr;
		struct ospf6_legacy_source legacy;
	};

	struct ospf6_sr_dependency *dependency;
	struct ospf6_sr_advert *adverts;
	struct ospf6_sr_msd *msds;
	uint16_t advert_count;
	uint16_t msd_count;

	/* For each locator, link, End.X SID or Prefix-SID, the fault last counted against it */
	uint8_t counted[];
};

/*
 * A legacy LSA whose route depends on more than the path to its own router: on a forwarding
 * address, or with the address zero on the router that it names as its prefixes' owner.
 */
struct ospf6_sr_dependency {
	struct ospf6_sr_dependencies_item item;
	struct in6_addr address;
	const struct ospf6_sr_lsa *lsa;
};

/* A Router Information LSA with Flexible Algorithm Definitions (FADs) */
struct ospf6_sr_fad_source {
	struct ospf6_sr_fad_sources_item item;
	const struct ospf6_sr_lsa *lsa;
};

/* A link with a Link MSD */
struct ospf6_sr_msd {
	struct ospf6_sr_msds_item item;
	const struct ospf6_sr_lsa *lsa;
	const struct ospf6_e_link *link;
};

/* One ABR's word on an ASBR, in a legacy or an Extended LSA */
struct ospf6_sr_asbr {
	struct ospf6_sr_asbrs_item item;
	struct ospf6_sr_lsa *lsa;
	struct ospf6_asbr_summary summary;
};

/* One mention of a prefix, in a Locator TLV, an Extended LSA or a legacy LSA */
struct ospf6_sr_advert {
	struct ospf6_sr_adverts_item item;
	struct ospf6_sr_lsa *lsa;
	struct ospf6_sr_dest *dest;

	/* Both are NULL in a legacy LSA. */
	const struct ospf6_locator *locator;
	const struct ospf6_e_prefix *extended;

	/* Alike for a locator and a legacy prefix. The type is an enum ospf6_locator_type. */
	uint32_t metric;
	uint8_t type;

	uint8_t options;

	/* One of those that the route follows */
	bool best;

	/* OSPF6_FAULT_RELAYED_IN_PART, once that is counted */
	uint8_t counted_relay;
};

struct ospf6_locator_route {
	/* 0 if there is no route */
	enum ospf6_locator_type type;
	uint8_t algorithm;
	in_addr_t area_id;

	/* The cost is the length, saturated. */
	uint64_t length;
	uint32_t cost;
	uint32_t type_2_cost;
	uint32_t tag;
};

/* What a route was when it last went to zebra, see protect/detour.c */
struct ospf6_sent_route {
	/* Digests, or 0 before the first time */
	uint32_t nexthops;
	uint32_t exits;

	/* When each has last changed, in milliseconds of monotime() */
	int64_t moved_at;
	int64_t exits_changed_at;
};

/* A prefix, and all who advertise it */
struct ospf6_sr_dest {
	struct ospf6_sr_dests_item item;
	struct ospf6_sr_locator_dests_item locator_item;
	struct ospf6_sr_labelled_dests_item labelled_item;
	struct ospf6_sr_dest_queue_item queue_item;
	struct prefix_ipv6 prefix;

	/* By router, then in order of preference */
	struct ospf6_sr_adverts_head locators;
	struct ospf6_sr_adverts_head legacy;
	struct ospf6_sr_adverts_head labels;

	bool is_locator;

	/* ospf6d's route is to be computed, and its summaries too whatever comes of that. */
	bool is_stale;
	bool is_readvertised;

	uint8_t counted_conflict;
	uint32_t audited_in;
	struct ospf6_locator_route route;
	struct ospf6_sent_route sent;
};

struct ospf6_sr_db {
	struct ospf6_sr_routers_head routers;

	/* The router that was last asked for, or NULL. The next question is mostly about it too. */
	struct ospf6_sr_router *recent_router;

	struct ospf6_sr_dests_head dests;
	uint32_t dests_of_length[IPV6_MAX_BITLEN + 1];
	uint32_t locators_of_length[IPV6_MAX_BITLEN + 1];
	struct ospf6_sr_asbrs_head asbrs;
	struct ospf6_sr_dependencies_head dependencies;

	/* In the order of their routers, and how often they have changed */
	struct ospf6_sr_fad_sources_head fad_sources;
	uint32_t definition_changes;

	/* The prefixes whose routes may have changed, and the routers whose faults may have */
	struct ospf6_sr_dest_queue_head changed;
	struct ospf6_sr_router_queue_head unaudited;

	/* Those of these prefixes that wait for the others, see route/routing.c */
	struct ospf6_sr_dest_queue_head waiting;

	/* The prefixes that are locators */
	struct ospf6_sr_locator_dests_head locators;

	/* Counts of Locator TLVs: not intra-area; with a forwarding address; dependent */
	size_t crossing;
	size_t forwarded;
	size_t dependents;

	/* The prefixes that are in Extended LSAs */
	struct ospf6_sr_labelled_dests_head labelled;
};

extern int ospf6_sr_router_compare(const struct ospf6_sr_router *a,
				   const struct ospf6_sr_router *b);
extern int ospf6_sr_lsa_compare(const struct ospf6_sr_lsa *a, const struct ospf6_sr_lsa *b);
extern int ospf6_sr_advert_compare(const struct ospf6_sr_advert *a,
				   const struct ospf6_sr_advert *b);
extern int ospf6_sr_msd_compare(const struct ospf6_sr_msd *a, const struct ospf6_sr_msd *b);
extern int ospf6_sr_dest_compare(const struct ospf6_sr_dest *a, const struct ospf6_sr_dest *b);
extern int ospf6_sr_asbr_compare(const struct ospf6_sr_asbr *a, const struct ospf6_sr_asbr *b);
extern int ospf6_sr_dependency_compare(const struct ospf6_sr_dependency *a,
				       const struct ospf6_sr_dependency *b);
extern int ospf6_sr_fad_source_compare(const struct ospf6_sr_fad_source *a,
				       const struct ospf6_sr_fad_source *b);

DECLARE_RBTREE_UNIQ(ospf6_sr_routers, struct ospf6_sr_router, item, ospf6_sr_router_compare);
DECLARE_RBTREE_UNIQ(ospf6_sr_lsas, struct ospf6_sr_lsa, item, ospf6_sr_lsa_compare);
DECLARE_RBTREE_UNIQ(ospf6_sr_locator_dests, struct ospf6_sr_dest, locator_item,
		    ospf6_sr_dest_compare);
DECLARE_RBTREE_UNIQ(ospf6_sr_labelled_dests, struct ospf6_sr_dest, labelled_item,
		    ospf6_sr_dest_compare);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(ospf6_sr_dest_queue, struct ospf6_sr_dest, queue_item);
DECLARE_RBTREE_UNIQ(ospf6_sr_adverts, struct ospf6_sr_advert, item, ospf6_sr_advert_compare);
DECLARE_RBTREE_UNIQ(ospf6_sr_msds, struct ospf6_sr_msd, item, ospf6_sr_msd_compare);
DECLARE_RBTREE_UNIQ(ospf6_sr_asbrs, struct ospf6_sr_asbr, item, ospf6_sr_asbr_compare);
DECLARE_RBTREE_UNIQ(ospf6_sr_dependencies, struct ospf6_sr_dependency, item,
		    ospf6_sr_dependency_compare);
DECLARE_RBTREE_UNIQ(ospf6_sr_fad_sources, struct ospf6_sr_fad_source, item,
		    ospf6_sr_fad_source_compare);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): an item in a list has neighbors */
DECLARE_DLIST(ospf6_sr_router_queue, struct ospf6_sr_router, queue_item);

extern void ospf6_sr_db_start(struct ospf6_sr *sr);

/* Its LSAs must be gone. */
extern void ospf6_sr_db_stop(struct ospf6_sr *sr);

extern struct ospf6_sr_router *ospf6_sr_db_router(struct ospf6_sr *sr, in_addr_t id);
extern struct ospf6_sr_dest *ospf6_sr_db_dest(struct ospf6_sr *sr,
					      const struct prefix_ipv6 *prefix);

/* Adds the prefix if it is new. */
extern struct ospf6_sr_dest *ospf6_sr_db_dest_get(struct ospf6_sr *sr,
						  const struct prefix_ipv6 *prefix);

/*
 * The longest prefix that covers the address, of at most that length. Never ::/0. "of_length" is
 * one of the database's counts; only the lengths that occur in it are looked up.
 */
extern struct ospf6_sr_dest *ospf6_sr_db_longest_match(struct ospf6_sr *sr,
						       const uint32_t *of_length,
						       const struct in6_addr *address,
						       unsigned int max_length);

/* Each such prefix, the longest first */
#define ospf6_sr_each_match(sr, of_length, address, dest)                                         \
	for ((dest) = ospf6_sr_db_longest_match(sr, of_length, address, IPV6_MAX_BITLEN); (dest); \
	     (dest) = ospf6_sr_db_longest_match(sr, of_length, address,                           \
						(dest)->prefix.prefixlen - 1))

/* Queues a prefix's routes to be computed; or all's; or those in ospf6d's table. */
extern void ospf6_sr_db_touch(struct ospf6_sr *sr, struct ospf6_sr_dest *dest);
extern void ospf6_sr_db_touch_all(struct ospf6_sr *sr, bool summaries_too);
extern void ospf6_sr_db_touch_routed(struct ospf6_sr *sr);

/* Queues only its locator route and its labels. */
extern void ospf6_sr_db_queue(struct ospf6_sr *sr, struct ospf6_sr_dest *dest);

/* Queues a router to have its faults counted; or all. */
extern void ospf6_sr_db_queue_router(struct ospf6_sr *sr, in_addr_t id);
extern void ospf6_sr_db_queue_routers(struct ospf6_sr *sr);

/* Frees a prefix that nobody advertises any more. Call it once its route is withdrawn. */
extern void ospf6_sr_db_tidy(struct ospf6_sr *sr, struct ospf6_sr_dest *dest);

/* The first among a prefix's adverts that is the router's, if any, from this LS type on */
extern struct ospf6_sr_advert *ospf6_sr_advert_seek(struct ospf6_sr_adverts_head *adverts,
						    struct ospf6_sr_router *router, uint16_t type);

/* Each of them, the preferred first. */
#define ospf6_sr_each_advert_of(adverts, by, type, advert)                                        \
	for ((advert) = ospf6_sr_advert_seek(adverts, by, type);                                  \
	     (advert) && (advert)->lsa->router == (by);                                           \
	     (advert) = ospf6_sr_adverts_next(adverts, advert))

/* The Link MSD that counts for a link, if there is one (RFC 8476 section 3) */
extern const struct ospf6_msd *ospf6_sr_link_msd(const struct ospf6_sr_lsa *lsa,
						 const struct ospf6_e_link *link);

/* A router's LSAs of one function code, the preferred first */
extern struct ospf6_sr_lsa *ospf6_sr_lsa_first(struct ospf6_sr_router *router, uint16_t fcode);
extern struct ospf6_sr_lsa *ospf6_sr_lsa_next(struct ospf6_sr_lsa *lsa);

#define ospf6_sr_each_lsa(router, fcode, lsa)                                                     \
	for ((lsa) = ospf6_sr_lsa_first(router, fcode); (lsa); (lsa) = ospf6_sr_lsa_next(lsa))

/* The summaries of one ASBR, in all areas */
#define ospf6_sr_each_summary(sr, router_id, entry)                                               \
	for ((entry) = ospf6_sr_summary_first(sr, router_id);                                     \
	     (entry) && (entry)->summary.asbr == (router_id);                                     \
	     (entry) = ospf6_sr_asbrs_next(&(sr)->db->asbrs, entry))

static inline struct ospf6_sr_asbr *ospf6_sr_summary_first(struct ospf6_sr *sr, in_addr_t asbr)
{
	struct ospf6_sr_asbr key = { .summary.asbr = asbr };

	return ospf6_sr_asbrs_find_gteq(&sr->db->asbrs, &key);
}

static inline uint16_t ospf6_sr_lsa_fcode(const struct ospf6_sr_lsa *lsa)
{
	return lsa->type & OSPF6_LSTYPE_FCODE_MASK;
}

static inline bool ospf6_sr_lsa_is_external(const struct ospf6_sr_lsa *lsa)
{
	return lsa->type == OSPF6_LSTYPE_AS_EXTERNAL || lsa->type == OSPF6_LSTYPE_TYPE_7;
}

static inline bool ospf6_sr_lsa_is_ours(const struct ospf6_sr_lsa *lsa)
{
	return lsa->router->id == lsa->router->sr->ospf6->router_id;
}

static inline bool ospf6_sr_lsa_is_our_summary(const struct ospf6_sr_lsa *lsa)
{
	return lsa->type == OSPF6_LSTYPE_INTER_PREFIX && ospf6_sr_lsa_is_ours(lsa);
}

/* In a Flexible Algorithm, only a locator of that algorithm leads to a forwarding address. */
static inline bool ospf6_locator_is_dependent(const struct ospf6_locator *locator)
{
	return ospf6_algorithm_is_flexible(locator->algorithm) &&
	       ospf6_locator_is_external(locator->type) &&
	       !IN6_IS_ADDR_UNSPECIFIED(&locator->forwarding_address);
}

static inline uint8_t ospf6_locator_path_type(enum ospf6_locator_type type)
{
	if (ospf6_locator_is_external(type))
		return ospf6_locator_is_type_2(type) ? OSPF6_PATH_TYPE_EXTERNAL2
						     : OSPF6_PATH_TYPE_EXTERNAL1;
	return type == OSPF6_LOCATOR_INTRA_AREA ? OSPF6_PATH_TYPE_INTRA : OSPF6_PATH_TYPE_INTER;
}

/* Whether the routers of an area, or with NULL those of the AS, have the LSA */
static inline bool ospf6_sr_lsa_covers(const struct ospf6_sr_lsa *lsa,
				       const struct ospf6_area *area)
{
	return lsa->area ? lsa->area == area : !area || ospf6_area_has_externals(area);
}

/* Counts an item when its fault appears, not each time that it is looked at. */
extern void ospf6_sr_count_once(struct ospf6_sr *sr, const struct ospf6_sr_lsa *lsa,
				uint8_t *counted, enum ospf6_fault fault, const char *format, ...)
	PRINTFRR(5, 6);

/* A router's capabilities, each TLV from the LSA that is preferred for it (RFC 9513 section 2) */
extern void ospf6_sr_router_ri(struct ospf6_sr_router *router, const struct ospf6_area *area,
			       struct ospf6_ri *ri);

/* NULL if the router advertises none. Valid until an LSA changes. */
extern const char *ospf6_sr_hostname(struct ospf6_sr *sr, in_addr_t id);

/* After a graceful restart: the Link State ID of our LSA that had the prefix. NULL is the AS. */
extern bool ospf6_sr_db_former_id(struct ospf6_sr *sr, const struct ospf6_area *area,
				  uint16_t type, const struct prefix_ipv6 *prefix, uint32_t *id);

static inline enum ospf6_locator_type ospf6_legacy_route_type(uint16_t ls_type, bool type_2)
{
	if (ls_type == OSPF6_LSTYPE_INTRA_PREFIX)
		return OSPF6_LOCATOR_INTRA_AREA;
	if (ls_type == OSPF6_LSTYPE_INTER_PREFIX)
		return OSPF6_LOCATOR_INTER_AREA;
	if (ls_type == OSPF6_LSTYPE_TYPE_7)
		return type_2 ? OSPF6_LOCATOR_NSSA_2 : OSPF6_LOCATOR_NSSA_1;
	return type_2 ? OSPF6_LOCATOR_EXTERNAL_2 : OSPF6_LOCATOR_EXTERNAL_1;
}

/* Zero if there is none. Not for an advert from an Extended LSA. */
static inline const struct in6_addr *ospf6_sr_advert_address(const struct ospf6_sr_advert *advert)
{
	return advert->locator ? &advert->locator->forwarding_address
			       : &advert->lsa->legacy.forwarding_address;
}

#endif /* OSPF6_DB_DATABASE_H */
