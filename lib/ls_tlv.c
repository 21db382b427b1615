// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading and writing the TLVs of BGP-LS (RFC 9552 section 5.1).
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/ls_tlv.h"
#include "lib/stream.h"

struct ls_bytes ls_bytes_take(struct ls_bytes *bytes, size_t count)
{
	struct ls_bytes taken = { bytes->data, MIN(count, bytes->length) };

	if (taken.length) {
		bytes->data += taken.length;
		bytes->length -= taken.length;
	}
	return taken;
}

void ls_bytes_copy(struct ls_bytes *bytes, void *out, size_t count)
{
	struct ls_bytes taken = ls_bytes_take(bytes, count);

	memset(out, 0, count);
	if (taken.length)
		memcpy(out, taken.data, taken.length);
}

uint32_t ls_bytes_number(struct ls_bytes *bytes, size_t size)
{
	struct ls_bytes taken = ls_bytes_take(bytes, size);
	uint32_t value = 0;

	for (size_t i = 0; i < taken.length; i++)
		value = value << 8 | taken.data[i];
	return value;
}

float ls_bytes_float(struct ls_bytes *bytes)
{
	uint32_t word = ls_bytes_number(bytes, sizeof(word));
	float value;

	memcpy(&value, &word, sizeof(value));
	return value;
}

bool ls_tlv_next(struct ls_bytes *rest, struct ls_tlv *tlv)
{
	struct ls_bytes bytes = *rest;
	size_t length;

	tlv->type = ls_bytes_number(&bytes, 2);
	length = ls_bytes_number(&bytes, 2);
	if (rest->length < LS_TLV_HEADER_SIZE + length)
		return false;

	tlv->value = ls_bytes_take(&bytes, length);
	*rest = bytes;
	return true;
}

void ls_tlv_put(uint8_t **tlvs, const void *data, size_t length)
{
	if (length)
		memcpy(darr_append_n(*tlvs, length), data, length);
}

void ls_tlv_put_number(uint8_t **tlvs, uint32_t value, size_t size)
{
	uint32_t word = htonl(value);

	ls_tlv_put(tlvs, (uint8_t *)&word + sizeof(word) - size, size);
}

size_t ls_tlv_open(uint8_t **tlvs, uint16_t type)
{
	size_t start = darr_len(*tlvs);

	ls_tlv_put_number(tlvs, (uint32_t)type << 16, LS_TLV_HEADER_SIZE);
	return start;
}

void ls_tlv_close(uint8_t **tlvs, size_t start)
{
	size_t length = darr_len(*tlvs) - start - LS_TLV_HEADER_SIZE;

	if (length > UINT16_MAX) {
		darr_setlen(*tlvs, start);
		return;
	}
	(*tlvs)[start + 2] = length >> 8;
	(*tlvs)[start + 3] = length;
}

void ls_tlv_add(uint8_t **tlvs, uint16_t type, const void *data, size_t length)
{
	size_t start = ls_tlv_open(tlvs, type);

	ls_tlv_put(tlvs, data, length);
	ls_tlv_close(tlvs, start);
}

void ls_tlv_add_number(uint8_t **tlvs, uint16_t type, uint32_t value, size_t size)
{
	size_t start = ls_tlv_open(tlvs, type);

	ls_tlv_put_number(tlvs, value, size);
	ls_tlv_close(tlvs, start);
}

static bool is_link_sid(uint16_t type)
{
	return type == LS_TLV_ADJ_SID || type == LS_TLV_LAN_ADJ_SID || type == LS_TLV_END_X_SID ||
	       type == LS_TLV_ISIS_LAN_END_X_SID || type == LS_TLV_OSPF_LAN_END_X_SID;
}

bool ls_tlvs_write(struct stream *s, struct ls_bytes tlvs, size_t room)
{
	size_t others = 0, for_sids, for_others;
	bool is_whole = true;
	struct ls_tlv tlv;

	for (struct ls_bytes rest = tlvs; ls_tlv_next(&rest, &tlv);)
		if (!is_link_sid(tlv.type))
			others += LS_TLV_HEADER_SIZE + tlv.value.length;
	for_others = MIN(others, room);
	for_sids = room - for_others;

	while (ls_tlv_next(&tlvs, &tlv)) {
		size_t *left = is_link_sid(tlv.type) ? &for_sids : &for_others;
		size_t size = LS_TLV_HEADER_SIZE + tlv.value.length;

		if (size > *left) {
			is_whole = false;
			continue;
		}
		*left -= size;
		stream_put(s, tlv.value.data - LS_TLV_HEADER_SIZE, size);
	}
	return is_whole;
}
