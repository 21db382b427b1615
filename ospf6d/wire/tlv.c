// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading and writing TLVs (RFC 8362 section 3). All length arithmetic is here.
 */

#include <zebra.h>

#include "ospf6d/wire/codepoints.h"
#include "ospf6d/wire/tlv.h"

DEFINE_MGROUP(OSPF6_WIRE, "ospf6d LSA codec");
DEFINE_MTYPE(OSPF6_WIRE, OSPF6_DECODED, "OSPF6 decoded TLVs");

static size_t padded(size_t length)
{
	return (length + 3) & ~(size_t)3;
}

void ospf6_bytes_skip(struct ospf6_bytes *bytes, size_t count)
{
	if (count > bytes->length)
		count = bytes->length;
	if (!count)
		return;
	bytes->data += count;
	bytes->length -= count;
}

void ospf6_bytes_get(struct ospf6_bytes *bytes, void *out, size_t count)
{
	if (count && count <= bytes->length)
		memcpy(out, bytes->data, count);
	else
		memset(out, 0, count);
	ospf6_bytes_skip(bytes, count);
}

uint8_t ospf6_bytes_get8(struct ospf6_bytes *bytes)
{
	uint8_t value;

	ospf6_bytes_get(bytes, &value, sizeof(value));
	return value;
}

uint16_t ospf6_bytes_get16(struct ospf6_bytes *bytes)
{
	uint16_t value;

	ospf6_bytes_get(bytes, &value, sizeof(value));
	return ntohs(value);
}

uint32_t ospf6_bytes_get32(struct ospf6_bytes *bytes)
{
	uint32_t value;

	ospf6_bytes_get(bytes, &value, sizeof(value));
	return ntohl(value);
}

bool ospf6_bytes_get_prefix(struct ospf6_bytes *bytes, uint8_t length, struct prefix_ipv6 *prefix)
{
	size_t octets = PSIZE(length);

	if (length > IPV6_MAX_BITLEN || octets > bytes->length)
		return false;

	memset(prefix, 0, sizeof(*prefix));
	prefix->family = AF_INET6;
	prefix->prefixlen = length;
	ospf6_bytes_get(bytes, &prefix->prefix, octets);
	ospf6_bytes_skip(bytes, padded(octets) - octets);
	apply_mask_ipv6(prefix);
	return true;
}

uint8_t ospf6_bytes_get_prefix_options(struct ospf6_bytes *bytes)
{
	uint8_t options = ospf6_bytes_get8(bytes);

	if (CHECK_FLAG(options, OSPF6_PREFIX_AC_BIT))
		UNSET_FLAG(options, OSPF6_PREFIX_N_BIT);
	return options;
}

void ospf6_bytes_keep(struct ospf6_bytes *kept, const void *data, size_t length)
{
	uint8_t *all;

	if (!length)
		return;

	all = XREALLOC(MTYPE_OSPF6_DECODED, (void *)kept->data, kept->length + length);
	memcpy(all + kept->length, data, length);
	*kept = (struct ospf6_bytes){ all, kept->length + length };
}

void ospf6_bytes_free(struct ospf6_bytes *kept)
{
	void *data = (void *)kept->data;

	XFREE(MTYPE_OSPF6_DECODED, data);
	*kept = (struct ospf6_bytes){};
}

bool ospf6_tlv_next(struct ospf6_bytes *rest, struct ospf6_tlv *tlv, struct ospf6_report *report)
{
	while (rest->length >= OSPF6_TLV_HEADER_SIZE) {
		tlv->type = ospf6_bytes_get16(rest);
		tlv->value.length = ospf6_bytes_get16(rest);
		tlv->value.data = rest->data;
		if (tlv->value.length > rest->length) {
			ospf6_report_fault(report, OSPF6_FAULT_TLV_OVERRUN,
					   "type %u claims %zu octets, %zu are left", tlv->type,
					   tlv->value.length, rest->length);
			rest->length = 0;
			return false;
		}
		ospf6_bytes_skip(rest, padded(tlv->value.length));

		/* Peers of early drafts pad every locator to 128 bits. */
		if (tlv->type || tlv->value.length)
			return true;
	}

	if (rest->length)
		ospf6_report_fault(report, OSPF6_FAULT_TLV_OVERRUN,
				   "%zu octets are too few for a TLV header", rest->length);
	rest->length = 0;
	return false;
}

bool ospf6_tlv_holds(const struct ospf6_tlv *tlv, size_t minimum, const char *name,
		     struct ospf6_report *report)
{
	if (tlv->value.length >= minimum)
		return true;

	ospf6_report_fault(report, OSPF6_FAULT_TLV_LENGTH, "%s has %zu octets, needs %zu", name,
			   tlv->value.length, minimum);
	return false;
}

bool ospf6_tlv_is_first(bool *seen, const char *name, struct ospf6_report *report)
{
	if (*seen) {
		ospf6_report_fault(report, OSPF6_FAULT_REPEATED_TLV, "%s", name);
		return false;
	}
	*seen = true;
	return true;
}

void ospf6_tlv_unknown(const struct ospf6_tlv *tlv, const char *parent, struct ospf6_report *report)
{
	ospf6_report_fault(report, OSPF6_FAULT_UNKNOWN_TLV, "TLV %u of %zu octets in %s",
			   tlv->type, tlv->value.length, parent);
}

size_t ospf6_tlv_open(struct stream *s, uint16_t type)
{
	size_t start = stream_get_endp(s);

	stream_putw(s, type);
	stream_putw(s, 0);
	return start;
}

void ospf6_tlv_close(struct stream *s, size_t start)
{
	size_t length = stream_get_endp(s) - start - OSPF6_TLV_HEADER_SIZE;

	stream_putw_at(s, start + 2, length);
	stream_put(s, NULL, padded(length) - length);
}
