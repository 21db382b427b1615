// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sub-TLV values that several kinds of LSA share: word lists and bandwidths.
 */

#include <zebra.h>

#include <math.h>

#include "lib/network.h"

#include "ospf6d/wire/words.h"

void ospf6_words_decode(struct ospf6_bytes bytes, struct path_words *words)
{
	*words = (struct path_words){ .present = true, .count = bytes.length / sizeof(uint32_t) };
	if (words->count)
		words->words = XMALLOC(MTYPE_OSPF6_DECODED, words->count * sizeof(uint32_t));
	for (size_t i = 0; i < words->count; i++)
		words->words[i] = ospf6_bytes_get32(&bytes);
}

void ospf6_words_free(struct path_words *words)
{
	XFREE(MTYPE_OSPF6_DECODED, words->words);
	*words = (struct path_words){};
}

void ospf6_words_encode(struct stream *s, uint16_t type, const struct path_words *words)
{
	size_t start;

	if (!words->present)
		return;

	start = ospf6_tlv_open(s, type);
	for (size_t i = 0; i < words->count; i++)
		stream_putl(s, words->words[i]);
	ospf6_tlv_close(s, start);
}

void ospf6_word_encode(struct stream *s, uint16_t type, uint32_t word)
{
	ospf6_words_encode(s, type, &(struct path_words){ true, 1, &word });
}

void ospf6_admin_tags_decode(struct ospf6_bytes bytes, struct path_words *tags,
			     struct ospf6_report *report)
{
	if (!bytes.length || bytes.length % sizeof(uint32_t)) {
		ospf6_report_fault(report, OSPF6_FAULT_BAD_ADMIN_TAG, "%zu octets", bytes.length);
		return;
	}

	tags->present = true;
	tags->words = XREALLOC(MTYPE_OSPF6_DECODED, tags->words,
			       tags->count * sizeof(uint32_t) + bytes.length);
	while (bytes.length)
		tags->words[tags->count++] = ospf6_bytes_get32(&bytes);
}

bool ospf6_admin_tags_encode(struct stream *s, uint16_t type, struct path_words tags, size_t room)
{
	size_t most = room > OSPF6_TLV_HEADER_SIZE
			      ? (room - OSPF6_TLV_HEADER_SIZE) / sizeof(uint32_t)
			      : 0;
	bool whole = tags.count <= most;

	if (!whole)
		tags.count = most;
	if (tags.count)
		ospf6_words_encode(s, type, &tags);
	return whole;
}

bool ospf6_bytes_get_bandwidth(struct ospf6_bytes *bytes, float *bandwidth)
{
	float value;

	ospf6_bytes_get(bytes, &value, sizeof(value));
	value = ntohf(value);
	if (!isfinite(value) || value < 0)
		return false;

	*bandwidth = value;
	return true;
}

uint32_t ospf6_bandwidth_word(float bandwidth)
{
	uint32_t word;

	memcpy(&word, &bandwidth, sizeof(word));
	return word;
}
