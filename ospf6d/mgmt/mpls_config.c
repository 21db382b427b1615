// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading and checking the configuration of SR-MPLS.
 */

#include <zebra.h>

#include "ospf6d/mgmt/model.h"

static const char *const block_names[OSPF6_BLOCK_COUNT] = { "global-block", "local-block" };

static uint32_t end_of(const struct lyd_node *mpls, int kind, const char *which)
{
	return yang_dnode_get_uint32(mpls, "%s/%s-bound", block_names[kind], which);
}

static void read_prefix(const struct lyd_node *dnode, struct ospf6_prefix_sid_config *config)
{
	const char *last_hop = yang_dnode_get_string(dnode, "last-hop");

	memset(config, 0, sizeof(*config));
	yang_dnode_get_ipv6p(&config->prefix, dnode, "prefix");
	config->sid.algorithm = yang_dnode_get_uint8(dnode, "algorithm");
	config->sid.value = yang_dnode_get_uint32(dnode, "index");
	config->not_a_node = yang_dnode_get_bool(dnode, "n-flag-clear");
	if (!strmatch(last_hop, "php"))
		config->sid.flags = OSPF6_PREFIX_SID_NO_PHP;
	if (strmatch(last_hop, "explicit-null"))
		config->sid.flags |= OSPF6_PREFIX_SID_EXPLICIT_NULL;
}

static void read_adjacency(const struct lyd_node *dnode, struct ospf6_adj_sid_config *config)
{
	memset(config, 0, sizeof(*config));
	config->label = yang_dnode_get_uint32(dnode, "label");
	strlcpy(config->interface, yang_dnode_get_string(dnode, "interface"),
		sizeof(config->interface));
	if (yang_dnode_exists(dnode, "neighbor"))
		inet_pton(AF_INET, yang_dnode_get_string(dnode, "neighbor"), &config->neighbor);
	if (yang_dnode_exists(dnode, "algorithm"))
		config->algorithm = yang_dnode_get_uint8(dnode, "algorithm");
}

void ospf6_mpls_config_read(const struct lyd_node *mpls, struct ospf6_mpls_config *config)
{
	const struct lyd_node *child;

	*config = (struct ospf6_mpls_config){
		.enabled = true,
		.advertise_uninstalled = yang_dnode_get_bool(mpls, "advertise-uninstalled-sids"),
		.sid_hold_seconds = yang_dnode_get_uint16(mpls, "sid-hold-time"),
	};
	for (int kind = 0; kind < OSPF6_BLOCK_COUNT; kind++) {
		config->blocks[kind].first = end_of(mpls, kind, "lower");
		config->blocks[kind].size = end_of(mpls, kind, "upper") + 1 -
					    config->blocks[kind].first;
	}

	each_child(mpls, "microloop-avoidance", child)
		config->microloop_msec = yang_dnode_get_uint16(child, "delay");
	each_child(mpls, "prefix", child) {
		config->prefixes = XREALLOC(MTYPE_OSPF6_SR, config->prefixes,
					    (config->prefix_count + 1) * sizeof(*config->prefixes));
		read_prefix(child, &config->prefixes[config->prefix_count++]);
	}
	each_child(mpls, "adjacency-sid", child) {
		config->adjacencies =
			XREALLOC(MTYPE_OSPF6_SR, config->adjacencies,
				 (config->adjacency_count + 1) * sizeof(*config->adjacencies));
		read_adjacency(child, &config->adjacencies[config->adjacency_count++]);
	}
	each_child(mpls, "per-algorithm", child) {
		config->adj_sid_types.plain = yang_dnode_get_uint16(child, "sub-tlv-type");
		config->adj_sid_types.lan = yang_dnode_get_uint16(child, "lan-sub-tlv-type");
	}
	each_child(mpls, "exclude-algorithm", child)
		ospf6_algorithms_add(&config->excluded_algorithms,
				     yang_dnode_get_uint8(child, NULL));
}

static bool check_blocks(struct nb_cb_pre_validate_args *args)
{
	const struct lyd_node *mpls = args->dnode;

	for (int kind = 0; kind < OSPF6_BLOCK_COUNT; kind++)
		if (end_of(mpls, kind, "lower") > end_of(mpls, kind, "upper"))
			return refuse(args, "the %s ends before it begins", block_names[kind]);

	return end_of(mpls, 0, "upper") < end_of(mpls, 1, "lower") ||
	       end_of(mpls, 1, "upper") < end_of(mpls, 0, "lower") ||
	       refuse(args, "the global-block overlaps the local-block, %u to %u",
		      end_of(mpls, 1, "lower"), end_of(mpls, 1, "upper"));
}

static bool check_prefix(struct nb_cb_pre_validate_args *args,
			 const struct ospf6_mpls_config *config, size_t at)
{
	const struct ospf6_prefix_sid_config *own = &config->prefixes[at];
	uint32_t size = config->blocks[OSPF6_BLOCK_SRGB].size;

	if (own->sid.value >= size)
		return refuse(args, "index %u of %pFX is outside the global-block of %u labels",
			      own->sid.value, &own->prefix, size);
	for (size_t i = 0; i < at; i++)
		if (config->prefixes[i].sid.value == own->sid.value)
			return refuse(args,
				      "index %u cannot serve both %pFX in algorithm %u and %pFX in algorithm %u",
				      own->sid.value, &config->prefixes[i].prefix,
				      config->prefixes[i].sid.algorithm, &own->prefix,
				      own->sid.algorithm);
	return ospf6_config_check_algorithm(args, own->sid.algorithm);
}

static bool check_adjacency(struct nb_cb_pre_validate_args *args,
			    const struct ospf6_mpls_config *config, size_t at)
{
	const struct ospf6_label_range *block = &config->blocks[OSPF6_BLOCK_SRLB];
	const struct ospf6_adj_sid_config *own = &config->adjacencies[at];

	if (own->label < block->first || own->label - block->first >= block->size)
		return refuse(args, "label %u is outside the local-block, %u to %u", own->label,
			      block->first, block->first + block->size - 1);
	for (size_t i = 0; i < at; i++) {
		const struct ospf6_adj_sid_config *other = &config->adjacencies[i];

		if (strmatch(other->interface, own->interface) &&
		    other->neighbor == own->neighbor && other->algorithm == own->algorithm)
			return refuse(args, "labels %u and %u are for the same adjacency",
				      other->label, own->label);
	}
	return true;
}

static bool check_all(struct nb_cb_pre_validate_args *args, const struct ospf6_mpls_config *config)
{
	for (size_t i = 0; i < config->prefix_count; i++)
		if (!check_prefix(args, config, i))
			return false;
	for (size_t i = 0; i < config->adjacency_count; i++)
		if (!check_adjacency(args, config, i))
			return false;
	return !config->adj_sid_types.plain ||
	       config->adj_sid_types.plain != config->adj_sid_types.lan ||
	       refuse(args, "the two sub-TLV types must differ");
}

int ospf6_mpls_config_validate(struct nb_cb_pre_validate_args *args)
{
	struct ospf6_mpls_config config;
	bool valid;

	if (!strmatch(yang_dnode_get_string(args->dnode, "../../vrf"), VRF_DEFAULT_NAME)) {
		refuse(args, "SR-MPLS runs only in the default VRF: zebra has one table of labels");
		return NB_ERR_VALIDATION;
	}
	if (!check_blocks(args))
		return NB_ERR_VALIDATION;

	ospf6_mpls_config_read(args->dnode, &config);
	valid = check_all(args, &config);
	XFREE(MTYPE_OSPF6_SR, config.prefixes);
	XFREE(MTYPE_OSPF6_SR, config.adjacencies);
	return valid ? NB_OK : NB_ERR_VALIDATION;
}
