// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the codec tests share: literal bytes, a stream to encode into, and the faults seen.
 */

#ifndef OSPF6_UNIT_WIRE_FIXTURE_H
#define OSPF6_UNIT_WIRE_FIXTURE_H

#include "ospf6d/wire/words.h"

#include "tap.h"

/*
 * Both put the bytes in a heap block of their exact size, where a sanitizer sees any
 * over-read. The block lasts until the next call. HEX() joins its strings and skips spaces.
 */
#define HEX(...) parse_hex((const char *const[]){ __VA_ARGS__, NULL })
extern struct ospf6_bytes exact_copy(const void *data, size_t length);

/* What was encoded, in such a block: as it is, or with seeded changes and perhaps cut short */
extern struct ospf6_bytes intact(struct stream *s);
extern struct ospf6_bytes damaged(struct stream *s);

/* Each replaces the one that it returned before. */
extern struct stream *new_stream(size_t size);
extern struct ospf6_report *new_report(void);

/* The keys of the faults in the latest report, in order and separated by spaces */
extern const char *reported_faults(void);

#define EXPECT_FAULTS(keys)		EXPECT_STR(reported_faults(), keys)
#define EXPECT_ENCODED(bytes)		EXPECT_STR(encoded_hex(), to_hex(bytes))
#define EXPECT_PREFIX(prefix, wanted)	EXPECT_STR(to_text("%pFX", prefix), wanted)
#define EXPECT_ADDRESS(address, wanted) EXPECT_STR(to_text("%pI6", address), wanted)
#define EXPECT_ROUTER_ID(id, wanted)	EXPECT_STR(to_text("%pI4", id), wanted)

/* "wanted" is the words in hex, separated by spaces, or "absent". */
#define EXPECT_WORDS(words, wanted) EXPECT_STR(words_text(&(words)), wanted)
#define EXPECT_BANDWIDTH(actual, wanted)                                                          \
	EXPECT_EQ(ospf6_bandwidth_word(actual), ospf6_bandwidth_word(wanted))

#define WORDS(...)                                                                                \
	((struct path_words){ true, sizeof((uint32_t[]){ __VA_ARGS__ }) / sizeof(uint32_t),       \
			      (uint32_t[]){ __VA_ARGS__ } })

extern struct in6_addr address_of(const char *text);
extern void wire_fixture_cleanup(void);

/* For the macros above */
extern struct ospf6_bytes parse_hex(const char *const *pieces);
extern const char *encoded_hex(void);
extern const char *to_hex(struct ospf6_bytes bytes);
extern const char *words_text(const struct path_words *words);
extern const char *to_text(const char *format, ...) PRINTFRR(1, 2);

/* Without per-algorithm Adj-SIDs */
#define NO_TYPES ((struct ospf6_adj_sid_types){})

#endif /* OSPF6_UNIT_WIRE_FIXTURE_H */
