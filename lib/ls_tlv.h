// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The attributes of a link-state object, as the TLVs of BGP-LS (RFC 9552 section 5.3).
 *
 * That form is the same for every IGP, has room for any number of SIDs and algorithms, and lets a
 * daemon pass on what it does not know.
 */
#ifndef _FRR_LS_TLV_H
#define _FRR_LS_TLV_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct json_object;
struct stream;
struct vty;

enum ls_tlv_type {
	/* RFC 9552 */
	LS_TLV_LINK_IDS = 258,
	LS_TLV_NODE_FLAGS = 1024,
	LS_TLV_NODE_NAME = 1026,
	LS_TLV_ADMIN_GROUP = 1088,
	LS_TLV_MAX_BANDWIDTH = 1089,
	LS_TLV_TE_METRIC = 1092,
	LS_TLV_IGP_METRIC = 1095,
	LS_TLV_SRLGS = 1096,
	LS_TLV_IGP_FLAGS = 1152,
	LS_TLV_ROUTE_TAGS = 1153,
	LS_TLV_PREFIX_METRIC = 1155,
	LS_TLV_FORWARDING_ADDRESS = 1156,
	/* RFC 8814 */
	LS_TLV_NODE_MSD = 266,
	LS_TLV_LINK_MSD = 267,
	/* RFC 9085 */
	LS_TLV_GLOBAL_BLOCK = 1034,
	LS_TLV_ALGORITHMS = 1035,
	LS_TLV_LOCAL_BLOCK = 1036,
	LS_TLV_SRMS_PREFERENCE = 1037,
	LS_TLV_ADJ_SID = 1099,
	LS_TLV_LAN_ADJ_SID = 1100,
	LS_TLV_PREFIX_SID = 1158,
	LS_TLV_RANGE = 1159,
	LS_TLV_SID_LABEL = 1161,
	LS_TLV_PREFIX_FLAGS = 1170,
	LS_TLV_SOURCE_ADDRESS = 1171,
	LS_TLV_SOURCE_ROUTER_ID = 1174,
	/* RFC 9351 */
	LS_TLV_DEFINITION = 1039,
	LS_TLV_EXCLUDE_ANY = 1040,
	LS_TLV_INCLUDE_ANY = 1041,
	LS_TLV_INCLUDE_ALL = 1042,
	LS_TLV_DEFINITION_FLAGS = 1043,
	LS_TLV_FLEX_PREFIX_METRIC = 1044,
	LS_TLV_EXCLUDE_SRLGS = 1045,
	LS_TLV_UNSUPPORTED = 1046,
	/* RFC 8571 */
	LS_TLV_DELAY = 1114,
	LS_TLV_MIN_MAX_DELAY = 1115,
	LS_TLV_DELAY_VARIATION = 1116,
	LS_TLV_LOSS = 1117,
	LS_TLV_RESIDUAL_BANDWIDTH = 1118,
	LS_TLV_AVAILABLE_BANDWIDTH = 1119,
	LS_TLV_UTILIZED_BANDWIDTH = 1120,
	/* RFC 8379, RFC 9294 and RFC 9104 */
	LS_TLV_LINK_SHUTDOWN = 1121,
	LS_TLV_ASLA = 1122,
	LS_TLV_EXTENDED_ADMIN_GROUP = 1173,
	/* RFC 9514 */
	LS_TLV_SRV6_CAPABILITIES = 1038,
	LS_TLV_END_X_SID = 1106,
	LS_TLV_ISIS_LAN_END_X_SID = 1107,
	LS_TLV_OSPF_LAN_END_X_SID = 1108,
	LS_TLV_LOCATOR = 1162,
	LS_TLV_ENDPOINT_BEHAVIOR = 1250,
	LS_TLV_SID_STRUCTURE = 1252,
};

#define LS_TLV_HEADER_SIZE 4U

#define LS_TLV_NODE_EXTERNAL 0x20
#define LS_TLV_NODE_ABR	     0x10
#define LS_TLV_NODE_ROUTER   0x08
#define LS_TLV_NODE_V6	     0x04

#define LS_TLV_IGP_NO_UNICAST	 0x40
#define LS_TLV_IGP_LOCAL_ADDRESS 0x20
#define LS_TLV_IGP_PROPAGATE	 0x10

/* Octets that are still to be read */
struct ls_bytes {
	const uint8_t *data;
	size_t length;
};

struct ls_tlv {
	uint16_t type;
	struct ls_bytes value;
};

/* These take octets off the front. Reading past the end yields fewer of them, or zeros. */
extern struct ls_bytes ls_bytes_take(struct ls_bytes *bytes, size_t count);
extern uint32_t ls_bytes_number(struct ls_bytes *bytes, size_t size);
extern float ls_bytes_float(struct ls_bytes *bytes);
extern void ls_bytes_copy(struct ls_bytes *bytes, void *out, size_t count);

/* False at the end, and at a TLV that overruns, which is left in "rest" */
extern bool ls_tlv_next(struct ls_bytes *rest, struct ls_tlv *tlv);

/* These append to a darr array. Open returns the position that close needs. */
extern size_t ls_tlv_open(uint8_t **tlvs, uint16_t type);
extern void ls_tlv_put(uint8_t **tlvs, const void *data, size_t length);
extern void ls_tlv_put_number(uint8_t **tlvs, uint32_t value, size_t size);
extern void ls_tlv_close(uint8_t **tlvs, size_t start);

extern void ls_tlv_add(uint8_t **tlvs, uint16_t type, const void *data, size_t length);
extern void ls_tlv_add_number(uint8_t **tlvs, uint16_t type, uint32_t value, size_t size);

/*
 * Writes as many whole TLVs as "room" holds. A link's last SIDs are the first to be left out, as
 * only they come in numbers. False if any TLV is left out.
 */
extern bool ls_tlvs_write(struct stream *s, struct ls_bytes tlvs, size_t room);

/* An array with an object for each TLV; and the same with a line for each. Any bytes will do. */
extern struct json_object *ls_tlvs_json(struct ls_bytes tlvs);
extern void ls_tlvs_show(struct vty *vty, struct ls_bytes tlvs, int indent);

#ifdef __cplusplus
}
#endif

#endif /* _FRR_LS_TLV_H */
