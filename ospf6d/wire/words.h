// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sub-TLV values that several kinds of LSA share: word lists and bandwidths.
 */

#ifndef OSPF6_WIRE_WORDS_H
#define OSPF6_WIRE_WORDS_H

#include "ospf6d/fad/constraints.h"
#include "ospf6d/wire/tlv.h"

/* Takes all the whole words. "words" then holds an allocation. */
extern void ospf6_words_decode(struct ospf6_bytes bytes, struct path_words *words);
extern void ospf6_words_free(struct path_words *words);

/* Writes a TLV, if the words are present. */
extern void ospf6_words_encode(struct stream *s, uint16_t type, const struct path_words *words);
extern void ospf6_word_encode(struct stream *s, uint16_t type, uint32_t word);

/* Adds the tags of an Administrative Tag sub-TLV (RFC 9825) to those of earlier ones. */
extern void ospf6_admin_tags_decode(struct ospf6_bytes bytes, struct path_words *tags,
				    struct ospf6_report *report);

/* Writes the first tags, as many as fit in "room" octets. False if any is left out. */
extern bool ospf6_admin_tags_encode(struct stream *s, uint16_t type, struct path_words tags,
				    size_t room);

/* False for a bandwidth that is negative, infinite or no number */
extern bool ospf6_bytes_get_bandwidth(struct ospf6_bytes *bytes, float *bandwidth);
extern uint32_t ospf6_bandwidth_word(float bandwidth);

#endif /* OSPF6_WIRE_WORDS_H */
