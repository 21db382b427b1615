// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The IANA code points of segment routing in OSPFv3.
 */

#ifndef OSPF6_WIRE_CODEPOINTS_H
#define OSPF6_WIRE_CODEPOINTS_H

#include <stdbool.h>
#include <stdint.h>

#include "lib/segment_routing.h"

/* LSA function codes, and the LS types that we originate (U-bit set) */
#define OSPF6_FCODE_RI		   12 /* RFC 7770 section 2.2 */
#define OSPF6_FCODE_E_ROUTER	   33 /* RFC 8362 section 4.1 */
#define OSPF6_FCODE_E_INTER_ROUTER 36 /* RFC 8362 section 4.4 */
#define OSPF6_FCODE_LOCATOR	   42 /* RFC 9513 section 7 */

#define OSPF6_LSTYPE_RI		(0xa000 | OSPF6_FCODE_RI)
#define OSPF6_LSTYPE_E_ROUTER	(0xa000 | OSPF6_FCODE_E_ROUTER)
#define OSPF6_LSTYPE_LOCATOR	(0xa000 | OSPF6_FCODE_LOCATOR)
#define OSPF6_LSTYPE_LOCATOR_AS (0xc000 | OSPF6_FCODE_LOCATOR)

#define OSPF6_LSTYPE_E_INTER_ROUTER (0xa000 | OSPF6_FCODE_E_INTER_ROUTER)

/* RFC 8362 section 4.7. We only take it as a sign of full mode. */
#define OSPF6_LSTYPE_E_LINK 0x8028

/* RFC 8362 section 4. Each is its legacy LSA's plus the offset. */
#define OSPF6_FCODE_EXTENDED_OFFSET 32
#define OSPF6_FCODE_E_INTER_PREFIX  35
#define OSPF6_FCODE_E_EXTERNAL	    37
#define OSPF6_FCODE_E_NSSA	    39
#define OSPF6_FCODE_E_INTRA_PREFIX  41

#define OSPF6_LSTYPE_E_INTER_PREFIX (0xa000 | OSPF6_FCODE_E_INTER_PREFIX)
#define OSPF6_LSTYPE_E_EXTERNAL	    (0xc000 | OSPF6_FCODE_E_EXTERNAL)
#define OSPF6_LSTYPE_E_NSSA	    (0xa000 | OSPF6_FCODE_E_NSSA)
#define OSPF6_LSTYPE_E_INTRA_PREFIX (0xa000 | OSPF6_FCODE_E_INTRA_PREFIX)

/* Router Information TLVs */
#define OSPF6_RI_TLV_CAPABILITIES      1  /* RFC 7770 section 2.4 */
#define OSPF6_RI_TLV_HOSTNAME	       7  /* RFC 5642 section 3.1 */
#define OSPF6_RI_TLV_SR_ALGORITHM      8  /* RFC 8665 section 3.1 */
#define OSPF6_RI_TLV_GLOBAL_BLOCK      9  /* RFC 8665 section 3.2 */
#define OSPF6_RI_TLV_NODE_MSD	       12 /* RFC 8476 section 2 */
#define OSPF6_RI_TLV_LOCAL_BLOCK       14 /* RFC 8665 section 3.3 */
#define OSPF6_RI_TLV_SRMS_PREFERENCE   15 /* RFC 8665 section 3.4 */
#define OSPF6_RI_TLV_DEFINITION	       16 /* RFC 9350 section 5.2 */
#define OSPF6_RI_TLV_SRV6_CAPABILITIES 20 /* RFC 9513 section 2 */

/* Informational capabilities, RFC 7770 section 2.5 */
#define OSPF6_RI_CAP_RESTART	     0x80000000U
#define OSPF6_RI_CAP_RESTART_HELPER  0x40000000U
#define OSPF6_RI_CAP_STUB_ROUTER     0x20000000U
#define OSPF6_RI_CAP_TE		     0x10000000U
#define OSPF6_RI_CAP_P2P_OVER_LAN    0x08000000U
#define OSPF6_RI_CAP_EXPERIMENTAL_TE 0x04000000U

#define OSPF6_SRV6_CAP_O_FLAG 0x4000

/* MSD types, RFC 9352 section 4 */
#define OSPF6_MSD_TYPE_SEGS_LEFT 41
#define OSPF6_MSD_TYPE_END_POP	 42
#define OSPF6_MSD_TYPE_H_ENCAPS	 44
#define OSPF6_MSD_TYPE_END_D	 45

/* RFC 9350 section 4. libfrr has the IGP algorithm types. */
#define OSPF6_ALGORITHM_FLEXIBLE_COUNT (SR_ALGORITHM_FLEX_MAX - SR_ALGORITHM_FLEX_MIN + 1)

static inline bool ospf6_algorithm_is_flexible(uint8_t algorithm)
{
	return algorithm >= SR_ALGORITHM_FLEX_MIN;
}

/* Algorithms 0 and 1 measure alike. */
static inline uint8_t ospf6_algorithm_for_spf(uint8_t algorithm)
{
	return ospf6_algorithm_is_flexible(algorithm) ? algorithm : SR_ALGORITHM_SPF;
}

/* Sub-TLVs of a Flexible Algorithm Definition */
#define OSPF6_FAD_SUB_EXCLUDE_ANY	   1 /* RFC 9350 section 7 */
#define OSPF6_FAD_SUB_INCLUDE_ANY	   2
#define OSPF6_FAD_SUB_INCLUDE_ALL	   3
#define OSPF6_FAD_SUB_FLAGS		   4
#define OSPF6_FAD_SUB_EXCLUDE_SRLG	   5
#define OSPF6_FAD_SUB_MINIMUM_BANDWIDTH	   6 /* RFC 9843 sections 3.2 and 4.1.4 */
#define OSPF6_FAD_SUB_MAXIMUM_DELAY	   7
#define OSPF6_FAD_SUB_REFERENCE_BANDWIDTH  8
#define OSPF6_FAD_SUB_BANDWIDTH_THRESHOLDS 9
#define OSPF6_FAD_SUB_REVERSE_EXCLUDE_ANY  10 /* RFC 9917 sections 8 to 10 */
#define OSPF6_FAD_SUB_REVERSE_INCLUDE_ANY  11
#define OSPF6_FAD_SUB_REVERSE_INCLUDE_ALL  12

#define OSPF6_FAD_M_FLAG 0x80000000U
#define OSPF6_FAD_G_FLAG 0x80000000U

/* IGP metric types, RFC 9350 section 5.1 and RFC 9843 section 2 */
#define OSPF6_METRIC_IGP	0
#define OSPF6_METRIC_DELAY	1
#define OSPF6_METRIC_TE		2
#define OSPF6_METRIC_BANDWIDTH	3
#define OSPF6_METRIC_USER_FIRST 128

#define OSPF6_DELAY_MASK      0x00ffffffU
#define OSPF6_DELAY_ANOMALOUS 0x80000000U

/* Locator LSA TLVs and sub-TLVs, RFC 9513 sections 13.8 and 13.9 */
#define OSPF6_LOCATOR_TLV		     1
#define OSPF6_LOCATOR_SUB_END_SID	     1
#define OSPF6_LOCATOR_SUB_FORWARDING_ADDRESS 2
#define OSPF6_LOCATOR_SUB_ROUTE_TAG	     3
#define OSPF6_LOCATOR_SUB_SOURCE_ROUTER_ID   4
#define OSPF6_LOCATOR_SUB_SOURCE_ADDRESS     5
#define OSPF6_LOCATOR_SUB_ADMIN_TAG	     6 /* RFC 9825 */
#define OSPF6_LOCATOR_SUB_SID_STRUCTURE	     10

/* Locator route types, RFC 9513 section 7.1 */
enum ospf6_locator_type {
	OSPF6_LOCATOR_INTRA_AREA = 1,
	OSPF6_LOCATOR_INTER_AREA = 2,
	OSPF6_LOCATOR_EXTERNAL_1 = 3,
	OSPF6_LOCATOR_EXTERNAL_2 = 4,
	OSPF6_LOCATOR_NSSA_1 = 5,
	OSPF6_LOCATOR_NSSA_2 = 6,
};

#define OSPF6_LOCATOR_UNREACHABLE 0xffffffffU

/* Prefix options */
#define OSPF6_PREFIX_N_BIT  0x20 /* RFC 8362 section 3.1.1 */
#define OSPF6_PREFIX_AC_BIT 0x80 /* RFC 9513 section 6 */

/* Extended LSA TLVs and sub-TLVs */
#define OSPF6_EXT_TLV_ROUTER_LINK   1  /* RFC 8362 section 3.2 */
#define OSPF6_EXT_SUB_LINK_SHUTDOWN 8  /* RFC 8379 section 4.4 */
#define OSPF6_EXT_SUB_LINK_MSD	    9  /* RFC 8476 section 3 */
#define OSPF6_EXT_SUB_SID_STRUCTURE 30 /* RFC 9513 section 10 */
#define OSPF6_EXT_SUB_END_X_SID	    31 /* RFC 9513 section 9.1 */
#define OSPF6_EXT_SUB_LAN_END_X_SID 32 /* RFC 9513 section 9.2 */

#define OSPF6_EXT_TLV_INTER_AREA_ROUTER 4  /* RFC 8362 section 3.5 */
#define OSPF6_EXT_SUB_FAAM		33 /* RFC 9350 section 10.2 */

#define OSPF6_EXT_TLV_INTER_AREA_PREFIX	 3  /* RFC 8362 sections 3.4 to 3.12 */
#define OSPF6_EXT_TLV_EXTERNAL_PREFIX	 5
#define OSPF6_EXT_TLV_INTRA_AREA_PREFIX	 6
#define OSPF6_EXT_SUB_FORWARDING_ADDRESS 1
#define OSPF6_EXT_SUB_ROUTE_TAG		 3
#define OSPF6_EXT_SUB_FAPM		 26 /* RFC 9350 section 9 */
#define OSPF6_EXT_SUB_ADMIN_TAG		 39 /* RFC 9825 */

/* SR-MPLS, RFC 8666 section 9 */
#define OSPF6_EXT_TLV_PREFIX_RANGE 9
#define OSPF6_EXT_SUB_PREFIX_SID   4
#define OSPF6_EXT_SUB_ADJ_SID	   5
#define OSPF6_EXT_SUB_LAN_ADJ_SID  6
#define OSPF6_EXT_SUB_SID_LABEL	   7

/* In a label block, RFC 8665 section 2.1. Peers that take RFC 8666's type are accepted too. */
#define OSPF6_RANGE_SUB_SID_LABEL 1

/* RFC 8666 section 6 */
#define OSPF6_PREFIX_SID_NO_PHP	       0x40
#define OSPF6_PREFIX_SID_MAPPED	       0x20
#define OSPF6_PREFIX_SID_EXPLICIT_NULL 0x10
#define OSPF6_PREFIX_SID_VALUE	       0x08
#define OSPF6_PREFIX_SID_LOCAL	       0x04

/* RFC 8666 section 7.1 */
#define OSPF6_ADJ_SID_BACKUP	 0x80
#define OSPF6_ADJ_SID_VALUE	 0x40
#define OSPF6_ADJ_SID_LOCAL	 0x20
#define OSPF6_ADJ_SID_GROUP	 0x10
#define OSPF6_ADJ_SID_PERSISTENT 0x08

/* Link attributes, RFC 9492 */
#define OSPF6_EXT_SUB_ASLA		   11
#define OSPF6_EXT_SUB_SRLG		   12
#define OSPF6_EXT_SUB_DELAY		   13
#define OSPF6_EXT_SUB_MIN_MAX_DELAY	   14
#define OSPF6_EXT_SUB_DELAY_VARIATION	   15
#define OSPF6_EXT_SUB_LOSS		   16
#define OSPF6_EXT_SUB_RESIDUAL_BANDWIDTH   17
#define OSPF6_EXT_SUB_AVAILABLE_BANDWIDTH  18
#define OSPF6_EXT_SUB_UTILIZED_BANDWIDTH   19
#define OSPF6_EXT_SUB_ADMIN_GROUP	   20
#define OSPF6_EXT_SUB_EXTENDED_ADMIN_GROUP 21
#define OSPF6_EXT_SUB_TE_METRIC		   22
#define OSPF6_EXT_SUB_MAXIMUM_BANDWIDTH	   23
#define OSPF6_EXT_SUB_LOCAL_ADDRESS	   24
#define OSPF6_EXT_SUB_REMOTE_ADDRESS	   25
#define OSPF6_EXT_SUB_GENERIC_METRIC	   34 /* RFC 9843 section 2.2 */

/* The Flexible Algorithm application, RFC 9350 section 12 */
#define OSPF6_ASLA_X_BIT 0x10000000U
#define OSPF6_ASLA_S_BIT 0x40000000U

/* Loop-free alternates, RFC 9492 section 5 */
#define OSPF6_ASLA_F_BIT 0x20000000U

/* RSVP-TE, whose attributes we only pass on to BGP-LS */
#define OSPF6_ASLA_R_BIT 0x80000000U

/* End.X SID flags, RFC 9513 section 9.1 */
#define OSPF6_END_X_BACKUP     0x80
#define OSPF6_END_X_SET	       0x40
#define OSPF6_END_X_PERSISTENT 0x20

#endif /* OSPF6_WIRE_CODEPOINTS_H */
