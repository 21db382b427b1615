// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading and writing TLVs (RFC 8362 section 3). All length arithmetic is here.
 */

#ifndef OSPF6_WIRE_TLV_H
#define OSPF6_WIRE_TLV_H

#include "lib/memory.h"
#include "lib/prefix.h"
#include "lib/stream.h"

#include "ospf6d/wire/fault.h"

DECLARE_MTYPE(OSPF6_DECODED);

#define OSPF6_TLV_HEADER_SIZE 4U

/* Bytes still to be read. Reading past the end yields zeros. */
struct ospf6_bytes {
	const uint8_t *data;
	size_t length;
};

struct ospf6_tlv {
	uint16_t type;
	struct ospf6_bytes value;
};

extern void ospf6_bytes_skip(struct ospf6_bytes *bytes, size_t count);
extern void ospf6_bytes_get(struct ospf6_bytes *bytes, void *out, size_t count);
extern uint8_t ospf6_bytes_get8(struct ospf6_bytes *bytes);
extern uint16_t ospf6_bytes_get16(struct ospf6_bytes *bytes);
extern uint32_t ospf6_bytes_get32(struct ospf6_bytes *bytes);

/*
 * An address prefix of RFC 5340 appendix A.4.1, with its host bits cleared.
 * False if the length is over 128 or the bytes run out.
 */
extern bool ospf6_bytes_get_prefix(struct ospf6_bytes *bytes, uint8_t length,
				   struct prefix_ipv6 *prefix);

/* A PrefixOptions octet, without the N-bit if the AC-bit is set (RFC 9513 section 6). */
extern uint8_t ospf6_bytes_get_prefix_options(struct ospf6_bytes *bytes);

/* Appends to bytes that are kept for later. They start out as zeros. */
extern void ospf6_bytes_keep(struct ospf6_bytes *kept, const void *data, size_t length);
extern void ospf6_bytes_free(struct ospf6_bytes *kept);

/* Takes the next TLV off "rest". False at the end, or at a TLV that overruns. */
extern bool ospf6_tlv_next(struct ospf6_bytes *rest, struct ospf6_tlv *tlv,
			   struct ospf6_report *report);

/* Each of these reports the TLV when it has to be left out. */
extern bool ospf6_tlv_holds(const struct ospf6_tlv *tlv, size_t minimum, const char *name,
			    struct ospf6_report *report);
extern bool ospf6_tlv_is_first(bool *seen, const char *name, struct ospf6_report *report);
extern void ospf6_tlv_unknown(const struct ospf6_tlv *tlv, const char *parent,
			      struct ospf6_report *report);

/* Open returns the position that close needs to fill in the length and pad. */
extern size_t ospf6_tlv_open(struct stream *s, uint16_t type);
extern void ospf6_tlv_close(struct stream *s, size_t start);

/* Grows a decoded array by one element. */
#define OSPF6_DECODED_APPEND(array, count, element)                                               \
	do {                                                                                      \
		(array) = XREALLOC(MTYPE_OSPF6_DECODED, array, ((count) + 1) * sizeof(*(array))); \
		(array)[count] = (element);                                                       \
		(count)++;                                                                        \
	} while (0)

#endif /* OSPF6_WIRE_TLV_H */
