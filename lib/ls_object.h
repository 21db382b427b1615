// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Link-state objects of OSPFv3, named as BGP-LS names them, and the messages that carry them.
 *
 * The name tells apart what the keys of lib/link_state.h cannot: an ABR's areas, a LAN and its DR,
 * unnumbered links, and the routers that share a prefix.
 *
 * A producer numbers each whole export with a new epoch. It sends every object, then
 * LS_OBJECT_COMPLETE, and from then on the changes. At LS_OBJECT_COMPLETE a consumer drops the
 * instance's objects of other epochs, so nothing stale outlives a restart of either side or of
 * zebra. That message is repeated while nothing else is sent, to show that the producer lives.
 */
#ifndef _FRR_LS_OBJECT_H
#define _FRR_LS_OBJECT_H

#include <netinet/in.h>

#include "lib/ls_tlv.h"

#ifdef __cplusplus
extern "C" {
#endif

struct zclient;

/* Beside the other types of a struct ls_message */
#define LS_MSG_TYPE_OBJECT 4

/* The first two equal those of a struct ls_message. */
enum ls_object_event {
	LS_OBJECT_UPDATE = 3,
	LS_OBJECT_DELETE = 4,
	LS_OBJECT_COMPLETE = 5,
};

enum ls_object_kind {
	LS_OBJECT_NODE,
	LS_OBJECT_LINK,
	LS_OBJECT_PREFIX,
	LS_OBJECT_SID,
	LS_OBJECT_KIND_COUNT,
};

/* A router; or a LAN, by its DR and the DR's interface */
struct ls_object_node {
	struct in_addr router_id;
	uint32_t interface_id;
	uint32_t is_lan;
};

/* Compared as bytes. What a kind does not use is zero. */
struct ls_object_id {
	uint32_t instance;
	uint8_t kind;
	/* What is flooded in the whole AS has none. */
	uint8_t has_area;
	/* Of a prefix (RFC 9552 section 5.2.3.1) */
	uint8_t route_type;
	uint8_t prefix_length;
	struct in_addr area_id;
	struct ls_object_node node;

	/* Of a link. One that starts at a LAN has no IDs. */
	struct ls_object_node remote;
	uint32_t local_id;
	uint32_t remote_id;

	/* A prefix or a SID; or a link's addresses, if it advertises both */
	struct in6_addr address;
	struct in6_addr remote_address;
};

struct ls_object {
	struct ls_object_id id;
	/* Never 0 in a message */
	uint32_t epoch;
	/* How long bgpd keeps the instance's objects without another message */
	uint32_t hold_seconds;
	struct ls_bytes tlvs;
};

/* What one message holds. See ls_tlvs_write() for an object with more. */
#define LS_OBJECT_TLVS_MAX 16000U

/* To all consumers. Of LS_OBJECT_COMPLETE, only the instance of the name counts. */
extern void ls_object_send(struct zclient *zclient, enum ls_object_event event,
			   const struct ls_object *object);

/* Reads what follows the event and the type. NULL if that is malformed. */
extern struct ls_object *ls_object_parse(struct stream *s);

/* One with only a name, and with the epoch 0 */
extern struct ls_object *ls_object_new_placeholder(const struct ls_object_id *id);

extern void ls_object_free(struct ls_object *object);

/* Either may be NULL, which comes first. */
extern int ls_object_compare(const struct ls_object *a, const struct ls_object *b);

/* Adds the name and the TLVs to "json", or without that writes them. "object" may be NULL. */
extern void ls_object_show(const struct ls_object *object, struct vty *vty,
			   struct json_object *json);

#ifdef __cplusplus
}
#endif

#endif /* _FRR_LS_OBJECT_H */
