// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The body of an E-Router-LSA (RFC 8362 section 4.1, RFC 9513 section 9, RFC 8666 section 7).
 */

#ifndef OSPF6_WIRE_E_ROUTER_H
#define OSPF6_WIRE_E_ROUTER_H

#include "ospf6d/wire/attributes.h"
#include "ospf6d/wire/label.h"
#include "ospf6d/wire/msd.h"
#include "ospf6d/wire/sid.h"

/* The router bits and options that precede the TLVs */
#define OSPF6_E_ROUTER_HEAD_SIZE 4U

/* A link as the Router-LSA describes it (RFC 5340 appendix A.4.3) */
struct ospf6_link {
	uint8_t type;
	uint16_t metric;
	uint32_t interface_id;
	uint32_t neighbor_interface_id;
	in_addr_t neighbor;
};

struct ospf6_e_link {
	struct ospf6_link link;
	struct ospf6_msd msd;

	/* It has the Graceful-Link-Shutdown sub-TLV. */
	bool is_shutting_down;

	uint16_t sid_count;
	uint16_t label_count;
	struct ospf6_sid *sids;
	struct ospf6_adj_sid *labels;

	/* NULL if there are none */
	struct ospf6_link_attributes *attributes;
};

struct ospf6_e_router {
	uint8_t bits;
	uint8_t options[3];
	uint16_t link_count;
	struct ospf6_e_link *links;
};

/* False, with nothing left to free, if the LSA is malformed (RFC 8362 section 5). */
extern bool ospf6_e_router_decode(struct ospf6_bytes body, struct ospf6_adj_sid_types types,
				  struct ospf6_e_router *router, struct ospf6_report *report);
extern void ospf6_e_router_free(struct ospf6_e_router *router);

/* Starts a Router-Link TLV. Add its sub-TLVs, then call ospf6_tlv_close(). */
extern size_t ospf6_e_link_open(struct stream *s, const struct ospf6_link *link);

extern void ospf6_link_shutdown_encode(struct stream *s);

/* Takes the next link off a Router-LSA's links or a Router-Link TLV. */
extern bool ospf6_link_next(struct ospf6_bytes *bytes, struct ospf6_link *link);

/* Whether two descriptions are of one link, whatever their metrics. */
extern bool ospf6_link_same(const struct ospf6_link *a, const struct ospf6_link *b);

#endif /* OSPF6_WIRE_E_ROUTER_H */
