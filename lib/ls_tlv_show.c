// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Showing the TLVs of BGP-LS. One that is unknown, or does not fit its format, is shown in hex.
 */

#include <zebra.h>

#include <math.h>

#include "lib/json.h"
#include "lib/ls_tlv.h"
#include "lib/printfrr.h"
#include "lib/vty.h"

/* A field's size is in octets. With 0, it takes what is left of the TLV. */
enum kind {
	END,
	RESERVED,
	NUMBER,
	FLAGS,
	HEX,
	ADDRESS,
	BANDWIDTH,
	TEXT,
	/* The A-bit and 24 bits (RFC 8571) */
	MEASURED,
	/* A router ID or a system ID, before a label or an index */
	NEIGHBOR,
	/* The lengths and the masks of an ASLA TLV */
	APPLICATIONS,
	/* These repeat to the end. */
	NUMBERS,
	DEPTHS,
	RANGES,
	SUB_TLVS,
};

struct field {
	enum kind kind;
	uint8_t size;
	const char *name;
};

struct format {
	uint16_t type;
	const char *name;
	struct field fields[9];
};

/* clang-format off */
#define PAD(size)	{ RESERVED, size }
#define FLAG_OCTET	{ FLAGS, 1, "flags" }
#define ALGORITHM	{ NUMBER, 1, "algorithm" }
#define BEHAVIOR	{ NUMBER, 2, "behavior" }
#define METRIC		{ NUMBER, 4, "metric" }
#define WEIGHT		{ NUMBER, 1, "weight" }
#define MASK		{ HEX, 0, "mask" }
#define RATE		{ BANDWIDTH, 4, "bytesPerSecond" }
#define MPLS_SID	{ NUMBER, 0, "sid" }
#define SRV6_SID	{ ADDRESS, 16, "sid" }
#define SUBS		{ SUB_TLVS, 0, "subTlvs" }
#define BLOCK		FLAG_OCTET, PAD(1), { RANGES, 10, "ranges" }
#define END_X		BEHAVIOR, FLAG_OCTET, ALGORITHM, WEIGHT, PAD(1)

static const struct format formats[] = {
	{ LS_TLV_LINK_IDS, "linkIds", { { NUMBER, 4, "local" }, { NUMBER, 4, "remote" } } },
	{ LS_TLV_NODE_MSD, "nodeMsd", { { DEPTHS, 2, "depths" } } },
	{ LS_TLV_LINK_MSD, "linkMsd", { { DEPTHS, 2, "depths" } } },
	{ LS_TLV_NODE_FLAGS, "nodeFlags", { FLAG_OCTET } },
	{ LS_TLV_NODE_NAME, "nodeName", { { TEXT, 0, "text" } } },
	{ LS_TLV_GLOBAL_BLOCK, "globalBlock", { BLOCK } },
	{ LS_TLV_ALGORITHMS, "algorithms", { { NUMBERS, 1, "algorithms" } } },
	{ LS_TLV_LOCAL_BLOCK, "localBlock", { BLOCK } },
	{ LS_TLV_SRMS_PREFERENCE, "srmsPreference", { { NUMBER, 1, "preference" } } },
	{ LS_TLV_SRV6_CAPABILITIES, "srv6Capabilities", { { FLAGS, 2, "flags" }, PAD(2) } },
	{ LS_TLV_DEFINITION, "definition",
	  { ALGORITHM, { NUMBER, 1, "metricType" }, { NUMBER, 1, "calculationType" },
	    { NUMBER, 1, "priority" }, SUBS } },
	{ LS_TLV_EXCLUDE_ANY, "excludeAny", { MASK } },
	{ LS_TLV_INCLUDE_ANY, "includeAny", { MASK } },
	{ LS_TLV_INCLUDE_ALL, "includeAll", { MASK } },
	{ LS_TLV_DEFINITION_FLAGS, "definitionFlags", { { HEX, 0, "flags" } } },
	{ LS_TLV_FLEX_PREFIX_METRIC, "flexPrefixMetric", { ALGORITHM, FLAG_OCTET, PAD(2), METRIC } },
	{ LS_TLV_EXCLUDE_SRLGS, "excludeSrlgs", { { NUMBERS, 4, "srlgs" } } },
	{ LS_TLV_UNSUPPORTED, "unsupported", { { NUMBER, 1, "protocol" }, { HEX, 0, "types" } } },
	{ LS_TLV_ADMIN_GROUP, "adminGroup", { MASK } },
	{ LS_TLV_MAX_BANDWIDTH, "maxBandwidth", { RATE } },
	{ LS_TLV_TE_METRIC, "teMetric", { METRIC } },
	{ LS_TLV_IGP_METRIC, "igpMetric", { { NUMBER, 0, "metric" } } },
	{ LS_TLV_SRLGS, "srlgs", { { NUMBERS, 4, "srlgs" } } },
	{ LS_TLV_ADJ_SID, "adjSid", { FLAG_OCTET, WEIGHT, PAD(2), MPLS_SID } },
	{ LS_TLV_LAN_ADJ_SID, "lanAdjSid",
	  { FLAG_OCTET, WEIGHT, PAD(2), { NEIGHBOR, 4, "neighbor" }, MPLS_SID } },
	{ LS_TLV_END_X_SID, "endXSid", { END_X, SRV6_SID, SUBS } },
	{ LS_TLV_ISIS_LAN_END_X_SID, "lanEndXSid", { END_X, { HEX, 6, "neighbor" }, SRV6_SID, SUBS } },
	{ LS_TLV_OSPF_LAN_END_X_SID, "lanEndXSid",
	  { END_X, { ADDRESS, 4, "neighbor" }, SRV6_SID, SUBS } },
	{ LS_TLV_DELAY, "delay", { { MEASURED, 4, "average" } } },
	{ LS_TLV_MIN_MAX_DELAY, "minMaxDelay",
	  { { MEASURED, 4, "minimum" }, PAD(1), { NUMBER, 3, "maximum" } } },
	{ LS_TLV_DELAY_VARIATION, "delayVariation", { PAD(1), { NUMBER, 3, "variation" } } },
	{ LS_TLV_LOSS, "loss", { { MEASURED, 4, "loss" } } },
	{ LS_TLV_RESIDUAL_BANDWIDTH, "residualBandwidth", { RATE } },
	{ LS_TLV_AVAILABLE_BANDWIDTH, "availableBandwidth", { RATE } },
	{ LS_TLV_UTILIZED_BANDWIDTH, "utilizedBandwidth", { RATE } },
	{ LS_TLV_LINK_SHUTDOWN, "gracefulShutdown" },
	{ LS_TLV_ASLA, "applicationSpecific", { { APPLICATIONS, 4 }, SUBS } },
	{ LS_TLV_IGP_FLAGS, "igpFlags", { FLAG_OCTET } },
	{ LS_TLV_ROUTE_TAGS, "routeTags", { { NUMBERS, 4, "tags" } } },
	{ LS_TLV_PREFIX_METRIC, "prefixMetric", { METRIC } },
	{ LS_TLV_FORWARDING_ADDRESS, "forwardingAddress", { { ADDRESS, 0, "address" } } },
	{ LS_TLV_PREFIX_SID, "prefixSid", { FLAG_OCTET, ALGORITHM, PAD(2), MPLS_SID } },
	{ LS_TLV_RANGE, "range", { FLAG_OCTET, PAD(1), { NUMBER, 2, "size" }, SUBS } },
	{ LS_TLV_LOCATOR, "locator", { FLAG_OCTET, ALGORITHM, PAD(2), METRIC, SUBS } },
	{ LS_TLV_PREFIX_FLAGS, "prefixFlags", { { HEX, 0, "flags" } } },
	{ LS_TLV_SOURCE_ADDRESS, "sourceAddress", { { ADDRESS, 0, "address" } } },
	{ LS_TLV_EXTENDED_ADMIN_GROUP, "extendedAdminGroup", { MASK } },
	{ LS_TLV_SOURCE_ROUTER_ID, "sourceRouterId", { { ADDRESS, 4, "routerId" } } },
	{ LS_TLV_ENDPOINT_BEHAVIOR, "endpointBehavior", { BEHAVIOR, FLAG_OCTET, ALGORITHM } },
	{ LS_TLV_SID_STRUCTURE, "sidStructure",
	  { { NUMBER, 1, "block" }, { NUMBER, 1, "node" }, { NUMBER, 1, "function" },
	    { NUMBER, 1, "argument" } } },
};
/* clang-format on */

static void add_hex(json_object *json, const char *name, struct ls_bytes bytes)
{
	char *text = XCALLOC(MTYPE_TMP, sizeof("0x") + 2 * bytes.length);

	text[0] = '0';
	text[1] = 'x';
	for (size_t i = 0; i < bytes.length; i++)
		snprintf(text + 2 + 2 * i, sizeof("ff"), "%02x", bytes.data[i]);
	json_object_string_add(json, name, text);
	XFREE(MTYPE_TMP, text);
}

static bool add_address(json_object *json, const char *name, struct ls_bytes bytes)
{
	int family = bytes.length == sizeof(struct in_addr) ? AF_INET : AF_INET6;
	char text[INET6_ADDRSTRLEN];
	struct in6_addr address;

	if (family == AF_INET6 && bytes.length != sizeof(address))
		return false;

	ls_bytes_copy(&bytes, &address, sizeof(address));
	json_object_string_add(json, name, inet_ntop(family, &address, text, sizeof(text)));
	return true;
}

static bool add_text(json_object *json, const char *name, struct ls_bytes bytes)
{
	for (size_t i = 0; i < bytes.length; i++)
		if (bytes.data[i] < ' ' || bytes.data[i] > '~')
			return false;

	json_object_object_add(json, name,
			       json_object_new_string_len((const char *)bytes.data,
							  (int)bytes.length));
	return true;
}

static bool add_bandwidth(json_object *json, const char *name, struct ls_bytes bytes)
{
	float value = ls_bytes_float(&bytes);

	json_object_double_add(json, name, value);
	return isfinite(value);
}

static bool add_applications(json_object *json, struct ls_bytes lengths, struct ls_bytes *rest)
{
	size_t standard = ls_bytes_number(&lengths, 1), user = ls_bytes_number(&lengths, 1);

	if (standard + user > rest->length)
		return false;

	if (standard)
		add_hex(json, "standardApplications", ls_bytes_take(rest, standard));
	if (user)
		add_hex(json, "userApplications", ls_bytes_take(rest, user));
	return true;
}

static json_object *element_json(enum kind kind, struct ls_bytes bytes)
{
	json_object *json;

	if (kind == NUMBERS)
		return json_object_new_int64(ls_bytes_number(&bytes, bytes.length));

	json = json_object_new_object();
	if (kind == DEPTHS) {
		json_object_int_add(json, "type", ls_bytes_number(&bytes, 1));
		json_object_int_add(json, "depth", ls_bytes_number(&bytes, 1));
	} else {
		json_object_int_add(json, "size", ls_bytes_number(&bytes, 3));
		ls_bytes_take(&bytes, LS_TLV_HEADER_SIZE);
		json_object_int_add(json, "first", ls_bytes_number(&bytes, 3));
	}
	return json;
}

static void add_elements(json_object *json, const struct field *field, struct ls_bytes *rest)
{
	json_object *array = json_object_new_array();

	while (rest->length >= field->size)
		json_object_array_add(array,
				      element_json(field->kind, ls_bytes_take(rest, field->size)));
	json_object_object_add(json, field->name, array);
}

static bool add_value(json_object *json, const struct field *field, struct ls_bytes *rest)
{
	size_t size = field->size ? field->size : rest->length;
	struct ls_bytes bytes;

	if (field->kind == NEIGHBOR && rest->length > 2 * sizeof(uint32_t)) {
		add_hex(json, field->name, ls_bytes_take(rest, 6));
		return true;
	}
	if (size > rest->length)
		return false;

	bytes = ls_bytes_take(rest, size);
	if (field->kind == MEASURED)
		json_object_boolean_add(json, "anomalous", ls_bytes_number(&bytes, 1) & 0x80);

	switch (field->kind) {
	case NUMBER:
	case MEASURED:
		json_object_int_add(json, field->name, ls_bytes_number(&bytes, size));
		return size && size <= sizeof(uint32_t);
	case FLAGS:
	case HEX:
		add_hex(json, field->name, bytes);
		return true;
	case ADDRESS:
	case NEIGHBOR:
		return add_address(json, field->name, bytes);
	case BANDWIDTH:
		return add_bandwidth(json, field->name, bytes);
	case TEXT:
		return add_text(json, field->name, bytes);
	case APPLICATIONS:
		return add_applications(json, bytes, rest);
	case END:
	case RESERVED:
	case NUMBERS:
	case DEPTHS:
	case RANGES:
	case SUB_TLVS:
		break;
	}
	return true;
}

/* Leaves the sub-TLVs in "rest". False if the value does not fit the format. */
static bool add_fields(json_object *json, const struct format *format, struct ls_bytes *rest)
{
	json_object_string_add(json, "name", format->name);
	for (const struct field *field = format->fields; field->kind != END; field++) {
		if (field->kind == SUB_TLVS)
			return true;
		if (field->kind >= NUMBERS)
			add_elements(json, field, rest);
		else if (!add_value(json, field, rest))
			return false;
	}
	return !rest->length;
}

static json_object *new_tlv(uint16_t type)
{
	json_object *json = json_object_new_object();

	json_object_int_add(json, "type", type);
	return json;
}

static json_object *tlv_json(const struct ls_tlv *tlv, struct ls_bytes *subs)
{
	json_object *json;

	for (size_t i = 0; i < array_size(formats); i++) {
		if (formats[i].type != tlv->type)
			continue;

		json = new_tlv(tlv->type);
		*subs = tlv->value;
		if (add_fields(json, &formats[i], subs))
			return json;
		json_object_put(json);
	}

	json = new_tlv(tlv->type);
	add_hex(json, "value", tlv->value);
	subs->length = 0;
	return json;
}

/* No sub-TLV has any of its own, so what is left of one is shown as it is. */
static void add_sub_tlvs(json_object *json, struct ls_bytes subs)
{
	json_object *array = json_object_new_array();
	struct ls_bytes rest;
	struct ls_tlv sub;

	while (ls_tlv_next(&subs, &sub)) {
		json_object *element = tlv_json(&sub, &rest);

		if (rest.length)
			add_hex(element, "rest", rest);
		json_object_array_add(array, element);
	}
	json_object_object_add(json, "subTlvs", array);
	if (subs.length)
		add_hex(json, "rest", subs);
}

json_object *ls_tlvs_json(struct ls_bytes tlvs)
{
	json_object *array = json_object_new_array();
	struct ls_bytes subs;
	struct ls_tlv tlv;

	while (ls_tlv_next(&tlvs, &tlv)) {
		json_object *json = tlv_json(&tlv, &subs);

		if (subs.length)
			add_sub_tlvs(json, subs);
		json_object_array_add(array, json);
	}
	return array;
}

static json_object *member_of(json_object *json, const char *key)
{
	json_object *member = NULL;

	json_object_object_get_ex(json, key, &member);
	return member;
}

static void show_line(struct vty *vty, json_object *json, int indent)
{
	json_object *name = member_of(json, "name");
	const char *separator = ":";
	struct json_object_iter member;

	vty_out(vty, "%*s%s (%s)", indent, "", name ? json_object_get_string(name) : "TLV",
		json_object_get_string(member_of(json, "type")));
	json_object_object_foreachC(json, member) {
		if (member.val == name || strmatch(member.key, "type") ||
		    strmatch(member.key, "subTlvs"))
			continue;
		vty_out(vty, "%s %s %s", separator, member.key, json_object_get_string(member.val));
		separator = ",";
	}
	vty_out(vty, "\n");
}

void ls_tlvs_show(struct vty *vty, struct ls_bytes tlvs, int indent)
{
	json_object *array = ls_tlvs_json(tlvs);

	for (size_t i = 0; i < json_object_array_length(array); i++) {
		json_object *json = json_object_array_get_idx(array, i);
		json_object *subs = member_of(json, "subTlvs");

		show_line(vty, json, indent);
		for (size_t j = 0; subs && j < json_object_array_length(subs); j++)
			show_line(vty, json_object_array_get_idx(subs, j), indent + 2);
	}
	json_object_put(array);
}
