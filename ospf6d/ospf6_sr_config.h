// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the operator has asked of segment routing. The northbound code fills it in.
 */

#ifndef OSPF6_SR_CONFIG_H
#define OSPF6_SR_CONFIG_H

#include "lib/affinitymap.h"
#include "lib/ipaddr.h"
#include "lib/srv6.h"
#include "lib/vrf.h"

#include "ospf6d/wire/attributes.h"
#include "ospf6d/wire/ri.h"

/* With these limits, which the YANG module has too, a definition or a link fits one LSA. */
#define OSPF6_SRLGS_MAX		  32
#define OSPF6_THRESHOLDS_MAX	  8
#define OSPF6_GENERIC_METRICS_MAX 8

struct ospf6_locator_config {
	char name[SRV6_LOCNAME_SIZE];
	uint8_t algorithm;
	bool anycast;
	uint32_t metric;

	bool external;
	bool external_type_2;
	uint32_t tag;
	struct in6_addr forwarding_address;
};

/* A SID with a value of the operator's choice. Zero or empty stands for "not given". */
struct ospf6_sid_config {
	struct in6_addr value;
	enum seg6local_action_t action;
	uint32_t flavors;

	char vrf[VRF_NAMSIZ + 1];

	char interface[IFNAMSIZ];
	in_addr_t neighbor;
	struct ipaddr nexthop;
	uint8_t weight;
};

struct ospf6_flex_algo_config {
	bool advertise;

	/* Without its lists, which follow. The colors are darr arrays of names. */
	struct ospf6_definition definition;
	char **colors[PATH_DIRECTION_COUNT][PATH_AFFINITY_COUNT];
	uint16_t srlg_count;
	uint32_t srlgs[OSPF6_SRLGS_MAX];
	struct path_threshold thresholds[OSPF6_THRESHOLDS_MAX];
};

struct ospf6_prefix_sid_config {
	struct prefix_ipv6 prefix;
	struct ospf6_prefix_sid sid;
	bool not_a_node;
};

/* An Adj-SID with a label of the operator's choice. The neighbor may be zero. */
struct ospf6_adj_sid_config {
	mpls_label_t label;
	char interface[IFNAMSIZ];
	in_addr_t neighbor;
	uint8_t algorithm;
};

/* The global and the local label block (RFC 8665 sections 3.2 and 3.3) */
enum ospf6_block_kind { OSPF6_BLOCK_SRGB, OSPF6_BLOCK_SRLB, OSPF6_BLOCK_COUNT };

/* All zeros while SR-MPLS is off */
struct ospf6_mpls_config {
	bool enabled;
	bool advertise_uninstalled;
	uint16_t sid_hold_seconds;

	/* 0 without microloop avoidance */
	uint16_t microloop_msec;

	struct ospf6_label_range blocks[OSPF6_BLOCK_COUNT];

	size_t prefix_count;
	struct ospf6_prefix_sid_config *prefixes;
	size_t adjacency_count;
	struct ospf6_adj_sid_config *adjacencies;

	/* Zero without per-algorithm Adj-SIDs */
	struct ospf6_adj_sid_types adj_sid_types;
	struct ospf6_algorithms excluded_algorithms;
};

struct ospf6_sr_config {
	size_t flex_algo_count;
	struct ospf6_flex_algo_config *flex_algos;

	struct ospf6_mpls_config mpls;

	/* The name is empty if it is the system's. */
	bool advertise_hostname;
	char hostname[OSPF6_HOSTNAME_MAX + 1];

	/* "mpls-te export", and the BGP-LS Instance-ID */
	bool te_export;
	uint32_t te_instance;

	/* Without it, the rest is zero. */
	bool srv6;

	size_t locator_count;
	struct ospf6_locator_config *locators;
	size_t sid_count;
	struct ospf6_sid_config *sids;

	char sid_interface[IFNAMSIZ];
	bool advertise_uninstalled;

	/* The data plane has every flavor, and forwards End.X to link-local addresses. */
	bool hardware;

	bool o_flag;
	bool oam;
	bool full_width_locators;
	struct ospf6_msd msd;

	bool repair_sid;
	bool ipv4_repair_sid;
	uint16_t sid_hold_seconds;
	uint16_t sid_reuse_seconds;

	/* 0 without microloop avoidance */
	uint16_t microloop_msec;

	/* Names the prefix-list of the redistributed routes that are locators. */
	char *external_locators;
	uint8_t external_algorithm;
};

/* Without one, we only advertise definitions, link attributes and our name. */
static inline bool ospf6_sr_has_data_plane(const struct ospf6_sr_config *config)
{
	return config->srv6 || config->mpls.enabled;
}

static inline bool ospf6_sr_is_configured(const struct ospf6_sr_config *config)
{
	return ospf6_sr_has_data_plane(config) || config->flex_algo_count ||
	       config->advertise_hostname || config->te_export;
}

/* All zeros without "delay-measurement". Delays are in microseconds. */
struct ospf6_delay_config {
	bool enabled;
	bool omit_average;
	bool omit_min_max;
	bool omit_variation;

	uint16_t port;
	uint16_t reflector_port;
	uint16_t probe_msec;
	uint16_t advertise_seconds;

	/* In percent */
	uint16_t threshold;
	uint16_t large_change;
	uint32_t floor;
	uint32_t rounding;

	/* Zeros without bounds */
	uint32_t anomaly_lower;
	uint32_t anomaly_upper;
};

struct ospf6_sr_interface_config {
	struct ospf6_msd msd;
	uint8_t weight;
	bool graceful_shutdown;

	/* The AC-bit or the N-bit, for the interface's prefixes */
	uint8_t prefix_options;

	struct {
		bool enabled;
		bool node;
		bool srlg;
	} ti_lfa;

	struct ospf6_delay_config delay;

	uint16_t srlg_count;
	uint32_t srlgs[OSPF6_SRLGS_MAX];
	uint16_t metric_count;
	struct ospf6_generic_metric metrics[OSPF6_GENERIC_METRICS_MAX];
};

#endif /* OSPF6_SR_CONFIG_H */
