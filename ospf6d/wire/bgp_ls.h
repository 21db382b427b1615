// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What our LSAs say, as the attribute TLVs of BGP-LS. Each function appends to a darr array.
 */
#ifndef OSPF6_WIRE_BGP_LS_H
#define OSPF6_WIRE_BGP_LS_H

#include "lib/ls_tlv.h"

#include "ospf6d/wire/attributes.h"
#include "ospf6d/wire/e_prefix.h"
#include "ospf6d/wire/locator.h"
#include "ospf6d/wire/ri.h"

/* "type" is that of the Node or of the Link MSD TLV. */
extern void ospf6_ls_add_msd(uint8_t **tlvs, uint16_t type, const struct ospf6_msd *msd);

/* The label blocks, the algorithms, the SRMS preference and the SRv6 capabilities */
extern void ospf6_ls_add_capabilities(uint8_t **tlvs, const struct ospf6_ri *ri);
extern void ospf6_ls_add_definition(uint8_t **tlvs, const struct ospf6_definition *definition);

/* The bandwidth and the ASLA sub-TLVs, and once more on their own the attributes of RSVP-TE */
extern void ospf6_ls_add_link_attributes(uint8_t **tlvs,
					 const struct ospf6_link_attributes *attributes);
extern void ospf6_ls_add_adj_sid(uint8_t **tlvs, const struct ospf6_adj_sid *sid);
extern void ospf6_ls_add_end_x_sid(uint8_t **tlvs, const struct ospf6_sid *sid);

/* The attribute of an SRv6 SID NLRI */
extern void ospf6_ls_add_end_sid(uint8_t **tlvs, const struct ospf6_sid *sid, uint8_t algorithm);

/* A prefix's options; its SIDs and metrics per algorithm, or its range; its locator */
extern void ospf6_ls_add_prefix_options(uint8_t **tlvs, uint8_t options);
extern void ospf6_ls_add_e_prefix(uint8_t **tlvs, const struct ospf6_e_prefix *prefix);
extern void ospf6_ls_add_locator(uint8_t **tlvs, const struct ospf6_locator *locator);

#endif /* OSPF6_WIRE_BGP_LS_H */
