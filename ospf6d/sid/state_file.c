// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The values of our automatic SIDs and labels, in ospf6d's state file.
 *
 * libfrr replaces the file atomically. doc/restarts.rst has the format, and every version of it
 * that has been released must stay readable.
 */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ospf6d/core/counters.h"
#include "ospf6d/core/json_build.h"
#include "ospf6d/sid/adj_label.h"
#include "ospf6d/sid/lease.h"
#include "ospf6d/sid/srv6_sid.h"
#include "ospf6d/sid/state_writer.h"

#define SECTION "segmentRouting"
#define VERSION_WRITTEN 1
#define RETRY_SECONDS	60

/* One object of the file. A member that is missing or wrong makes it "damaged". */
struct reader {
	json_object *object;
	const char *damaged;
};

static json_object *member(struct reader *reader, const char *key, json_type type)
{
	json_object *value = ospf6_json_get(reader->object, key);

	if (json_object_is_type(value, type))
		return value;
	reader->damaged = key;
	return NULL;
}

static uint32_t read_number(struct reader *reader, const char *key, uint32_t highest)
{
	int64_t number = json_object_get_int64(member(reader, key, json_type_int));

	if (number < 0 || number > highest)
		reader->damaged = key;
	return number;
}

static void read_address(struct reader *reader, const char *key, int family, void *address)
{
	json_object *text = member(reader, key, json_type_string);

	if (text && inet_pton(family, json_object_get_string(text), address) != 1)
		reader->damaged = key;
}

static void write_adjacency(json_object *row, in_addr_t neighbor, ifindex_t ifindex)
{
	json_object_string_addf(row, "neighbor", "%pI4", &neighbor);
	json_object_int_add(row, "interfaceId", ifindex);
}

static void read_adjacency(struct reader *row, struct ospf6_adjacency *adjacency)
{
	read_address(row, "neighbor", AF_INET, &adjacency->neighbor);
	adjacency->nexthop.ifindex = (ifindex_t)read_number(row, "interfaceId", INT32_MAX);
}

static bool is_of_a_binding(const struct ospf6_lease *lease)
{
	return lease->key.context.behavior == ZEBRA_SEG6_LOCAL_ACTION_END_B6_ENCAP;
}

static void write_lease(json_object *row, const struct ospf6_lease *lease)
{
	const struct ospf6_lease_key *key = &lease->key;
	const struct srv6_sid_ctx *context = &key->context;

	json_object_string_addf(row, "sid", "%pI6", &lease->value);
	json_object_string_addf(row, "locator", "%pI6", &key->locator);
	json_object_int_add(row, "locatorLength", key->locator_length);
	json_object_int_add(row, "format", key->format);
	json_object_int_add(row, "blockLength", key->structure.block);
	json_object_int_add(row, "nodeLength", key->structure.node);
	json_object_int_add(row, "functionLength", key->structure.function);
	json_object_int_add(row, "argumentLength", key->structure.argument);
	json_object_int_add(row, "behavior",
			    ospf6_behavior_by_action(context->behavior, 0)->codepoint);
	json_object_int_add(row, "vrfId", context->vrf_id);
	if (is_of_a_binding(lease)) {
		json_object_int_add(row, "color", ntohl(context->nh4.s_addr));
		json_object_string_addf(row, "endpoint", "%pI6", &context->nh6);
	}
	if (context->behavior != ZEBRA_SEG6_LOCAL_ACTION_END_X)
		return;
	write_adjacency(row, context->nh4.s_addr, context->ifindex);
	json_object_string_addf(row, "nexthop", "%pI6", &context->nh6);
}

/* Completes a key that has its context. */
static void read_value(struct reader *row, struct ospf6_sr *into, struct ospf6_lease_key *key)
{
	struct in6_addr value;

	read_address(row, "sid", AF_INET6, &value);
	read_address(row, "locator", AF_INET6, &key->locator);
	key->locator_length = read_number(row, "locatorLength", IPV6_MAX_BITLEN);
	key->format = read_number(row, "format", UINT8_MAX);
	key->structure.block = read_number(row, "blockLength", IPV6_MAX_BITLEN);
	key->structure.node = read_number(row, "nodeLength", IPV6_MAX_BITLEN);
	key->structure.function = read_number(row, "functionLength", IPV6_MAX_BITLEN);
	key->structure.argument = read_number(row, "argumentLength", IPV6_MAX_BITLEN);
	if (!key->locator_length)
		row->damaged = "locatorLength";
	else if (into)
		ospf6_lease_restore(into, key)->value = value;
}

static void read_lease(struct reader *row, struct ospf6_sr *into)
{
	const struct ospf6_behavior *behavior =
		ospf6_behavior_by_codepoint(read_number(row, "behavior", UINT16_MAX));
	vrf_id_t vrf_id = read_number(row, "vrfId", UINT32_MAX);
	struct ospf6_adjacency adjacency = {};
	struct ospf6_lease_key key;

	if (!behavior) {
		row->damaged = "behavior";
		return;
	}

	if (behavior->action == ZEBRA_SEG6_LOCAL_ACTION_END_X) {
		read_adjacency(row, &adjacency);
		read_address(row, "nexthop", AF_INET6, &adjacency.nexthop.address);
	}
	memset(&key, 0, sizeof(key));
	key.context = ospf6_automatic_context(behavior->action, vrf_id, &adjacency);
	read_value(row, into, &key);
}

static void read_binding(struct reader *row, struct ospf6_sr *into)
{
	struct srv6_policy_key policy = { .color = read_number(row, "color", UINT32_MAX) };
	struct ospf6_lease_key key;

	read_address(row, "endpoint", AF_INET6, &policy.endpoint);
	memset(&key, 0, sizeof(key));
	key.context = ospf6_binding_context(read_number(row, "vrfId", UINT32_MAX), &policy);
	read_value(row, into, &key);
}

static void write_label(json_object *row, mpls_label_t label, const struct ospf6_lease_key *key)
{
	json_object_int_add(row, "label", label);
	json_object_int_add(row, "algorithm", key->algorithm);
	write_adjacency(row, key->context.nh4.s_addr, key->context.ifindex);
}

static void read_label(struct reader *row, struct ospf6_sr *into)
{
	mpls_label_t label = read_number(row, "label", MPLS_LABEL_MAX);
	uint8_t algorithm = read_number(row, "algorithm", UINT8_MAX);
	struct ospf6_adjacency adjacency = {};
	struct ospf6_lease_key key;

	read_adjacency(row, &adjacency);
	ospf6_lease_key_of_label(&key, &adjacency, algorithm);
	if (into)
		ospf6_lease_restore(into, &key)->label = label;
}

static void read_rows(struct reader *instance, const char *key,
		      void (*read_row)(struct reader *, struct ospf6_sr *), struct ospf6_sr *into)
{
	json_object *rows = member(instance, key, json_type_array);

	for (size_t i = 0; !instance->damaged && i < json_object_array_length(rows); i++) {
		struct reader row = { .object = json_object_array_get_idx(rows, i) };

		read_row(&row, into);
		instance->damaged = row.damaged;
	}
}

/* With NULL it only checks. Returns the name of what is damaged, if anything is. */
static const char *read_instance(json_object *object, struct ospf6_sr *into)
{
	struct reader instance = { .object = object };

	read_rows(&instance, "sids", read_lease, into);
	read_rows(&instance, "labels", read_label, into);
	if (ospf6_json_get(object, "bindingSids"))
		read_rows(&instance, "bindingSids", read_binding, into);
	return instance.damaged;
}

/* NULL if there are none that we can read */
static json_object *instances_of(json_object *file, const char **damaged)
{
	struct reader section = { .object = ospf6_json_get(file, SECTION) };
	json_object *instances;

	if (!section.object)
		return NULL;

	instances = member(&section, "instances", json_type_object);
	if (read_number(&section, "version", UINT32_MAX) != VERSION_WRITTEN)
		section.damaged = "version";
	*damaged = section.damaged;
	return section.damaged ? NULL : instances;
}

/* The member is optional, so a file without any is as the first release wrote it. */
static json_object *bindings_of(json_object *instance)
{
	json_object *rows = ospf6_json_get(instance, "bindingSids");

	return rows ? rows : ospf6_json_array(instance, "bindingSids");
}

static json_object *describe(struct ospf6_sr *sr)
{
	json_object *instance = json_object_new_object();
	json_object *sids = ospf6_json_array(instance, "sids");
	json_object *labels = ospf6_json_array(instance, "labels");
	struct ospf6_adj_label *own;
	struct ospf6_lease_key key;
	struct ospf6_lease *lease;

	frr_each (ospf6_adj_label_set, &sr->adj_labels->all, own) {
		ospf6_lease_key_of_label(&key, &own->adjacency, own->algorithm);
		if (!own->configured && own->label != MPLS_INVALID_LABEL)
			write_label(ospf6_json_row(labels), own->label, &key);
	}
	frr_each (ospf6_lease_set, &sr->leases->all, lease) {
		if (lease->key.of_label)
			write_label(ospf6_json_row(labels), lease->label, &lease->key);
		else
			write_lease(ospf6_json_row(is_of_a_binding(lease) ? bindings_of(instance)
									  : sids),
				    lease);
	}
	return instance;
}

void ospf6_sr_state_load(struct ospf6_sr *sr)
{
	json_object *file = frr_daemon_state_load();
	const char *damaged = NULL;
	json_object *instance = ospf6_json_get(instances_of(file, &damaged), sr->ospf6->name);

	if (instance)
		damaged = read_instance(instance, NULL);
	if (damaged)
		flog_warn(EC_OSPF6_SR_STATE,
			  "SR: ignoring the saved SIDs of VRF %s: \"%s\" is damaged or from a later release",
			  sr->ospf6->name, damaged);
	else if (instance)
		read_instance(instance, sr);

	sr->saved = damaged ? NULL : describe(sr);
	json_object_put(file);
}

/* libfrr logs a failure to write, but does not return it. */
static void check_the_file(void)
{
	json_object *file = frr_daemon_state_load();
	const char *damaged;
	json_object *instances = instances_of(file, &damaged);
	struct listnode *node;
	struct ospf6 *ospf6;

	for (ALL_LIST_ELEMENTS_RO(om6->ospf6, node, ospf6)) {
		struct ospf6_sr *sr = ospf6->sr;

		if (!sr)
			continue;
		if (sr->is_saving)
			sr->unsaved_since =
				json_object_equal(sr->saved, ospf6_json_get(instances, ospf6->name))
					? 0
					: monotime(NULL);
		sr->is_saving = false;
		ospf6_sr_originate_later(sr, 0);
	}
	json_object_put(file);
}

/* The writer's thread gets a copy of its own, since json-c's counts of references are not safe. */
static void write_instance(struct ospf6_sr *sr)
{
	json_object *file = frr_daemon_state_load();
	const char *damaged;
	json_object *instances = instances_of(file, &damaged);

	if (!instances) {
		json_object *section = ospf6_json_object(file, SECTION);

		json_object_int_add(section, "version", VERSION_WRITTEN);
		instances = ospf6_json_object(section, "instances");
	}
	json_object_object_add(instances, sr->ospf6->name, describe(sr));
	sr->is_saving = true;
	ospf6_state_writer_write(file, check_the_file);
}

bool ospf6_sr_state_save(struct ospf6_sr *sr)
{
	json_object *instance;
	bool unchanged;

	if (sr->is_saving)
		return false;

	if (sr->unsaved_since)
		ospf6_sr_originate_later(sr, RETRY_SECONDS * 1000);
	instance = describe(sr);
	unchanged = json_object_equal(instance, sr->saved) &&
		    (!sr->unsaved_since || monotime(NULL) - sr->unsaved_since < RETRY_SECONDS);
	if (unchanged || ospf6_state_writer_is_busy()) {
		json_object_put(instance);
		return unchanged;
	}

	json_object_put(sr->saved);
	sr->saved = instance;
	write_instance(sr);
	return false;
}
