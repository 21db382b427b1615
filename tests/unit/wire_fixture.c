// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the codec tests share: literal bytes, a stream to encode into, and the faults seen.
 */

#include <zebra.h>

#include "lib/printfrr.h"

#include "seeded.h"
#include "wire_fixture.h"

#define MOST_BYTES 2048
#define HEX_SIZE   (2 * MOST_BYTES + 1)

static uint8_t *block;
static struct stream *stream;
static struct ospf6_report report;
static char faults[512];

struct ospf6_bytes exact_copy(const void *data, size_t length)
{
	XFREE(MTYPE_TMP, block);
	if (length) {
		block = XMALLOC(MTYPE_TMP, length);
		memcpy(block, data, length);
	}
	return (struct ospf6_bytes){ block, length };
}

struct ospf6_bytes intact(struct stream *s)
{
	return exact_copy(STREAM_DATA(s), stream_get_endp(s));
}

/* Small numbers are the likeliest to be taken for a type or a length. */
struct ospf6_bytes damaged(struct stream *s)
{
	size_t length = stream_get_endp(s);

	while (length && !one_in(4)) {
		size_t at = random_below(length);

		STREAM_DATA(s)[at] = one_in(2) ? random_below(40) : random32();
	}
	return exact_copy(STREAM_DATA(s), one_in(3) ? random_below(length + 1) : length);
}

struct ospf6_bytes parse_hex(const char *const *pieces)
{
	uint8_t bytes[MOST_BYTES];
	size_t length = 0;

	for (; *pieces; pieces++) {
		for (const char *at = *pieces; *at; at += 2) {
			at += strspn(at, " ");
			assert(isxdigit((unsigned char)at[0]) && isxdigit((unsigned char)at[1]));
			assert(length < sizeof(bytes));
			bytes[length++] = strtoul((char[]){ at[0], at[1], '\0' }, NULL, 16);
		}
	}
	return exact_copy(bytes, length);
}

static const char *format_hex(char text[HEX_SIZE], const uint8_t *data, size_t length)
{
	assert(length <= MOST_BYTES);
	text[0] = '\0';
	for (size_t i = 0; i < length; i++)
		snprintf(&text[2 * i], 3, "%02x", data[i]);
	return text;
}

const char *to_hex(struct ospf6_bytes bytes)
{
	static char text[HEX_SIZE];

	return format_hex(text, bytes.data, bytes.length);
}

const char *encoded_hex(void)
{
	static char text[HEX_SIZE];

	return format_hex(text, STREAM_DATA(stream), stream_get_endp(stream));
}

const char *to_text(const char *format, ...)
{
	static char text[100];
	va_list args;

	va_start(args, format);
	vsnprintfrr(text, sizeof(text), format, args);
	va_end(args);
	return text;
}

const char *words_text(const struct path_words *words)
{
	static char text[100];

	text[0] = '\0';
	for (size_t i = 0; i < words->count; i++)
		strlcat(text, to_text("%s%x", i ? " " : "", words->words[i]), sizeof(text));
	return words->present ? text : "absent";
}

struct stream *new_stream(size_t size)
{
	stream_free(stream);
	stream = stream_new(size);

	/* Padding and reserved fields must be zero because they were written. */
	memset(STREAM_DATA(stream), 0xee, size);
	return stream;
}

static void record_fault(void *arg, enum ospf6_fault fault, const char *detail)
{
	if (faults[0])
		strlcat(faults, " ", sizeof(faults));
	strlcat(faults, ospf6_fault_key(fault), sizeof(faults));
}

struct ospf6_report *new_report(void)
{
	faults[0] = '\0';
	report = (struct ospf6_report){ .notify = record_fault };
	return &report;
}

const char *reported_faults(void)
{
	return faults;
}

struct in6_addr address_of(const char *text)
{
	struct in6_addr address;

	EXPECT_EQ(inet_pton(AF_INET6, text, &address), 1);
	return address;
}

void wire_fixture_cleanup(void)
{
	XFREE(MTYPE_TMP, block);
	stream_free(stream);
	stream = NULL;
}
