// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The link attributes of Flexible Algorithm, TI-LFA and SR Policy (RFC 9492).
 */

#include <zebra.h>

#include "ospf6d/wire/attributes.h"
#include "ospf6d/wire/codepoints.h"

#define ASLA_FIXED_SIZE 4U

bool ospf6_asla_metric(const struct ospf6_asla *asla, uint8_t type, uint32_t *metric)
{
	if (type == OSPF6_METRIC_DELAY) {
		*metric = asla->minimum_delay;
		return asla->has_delay;
	}
	if (type == OSPF6_METRIC_TE) {
		*metric = asla->te_metric;
		return asla->has_te_metric;
	}
	for (size_t i = 0; i < asla->metric_count; i++) {
		if (asla->metrics[i].type == type) {
			*metric = asla->metrics[i].value;
			return true;
		}
	}
	return false;
}

static bool accept_once(const struct ospf6_tlv *tlv, size_t size, bool *seen, const char *name,
			struct ospf6_report *report)
{
	return ospf6_tlv_holds(tlv, size, name, report) && ospf6_tlv_is_first(seen, name, report);
}

static void decode_words(const struct ospf6_tlv *tlv, struct path_words *words, const char *name,
			 struct ospf6_report *report)
{
	if (!ospf6_tlv_is_first(&words->present, name, report))
		return;

	ospf6_words_decode(tlv->value, words);
	if (tlv->value.length % sizeof(uint32_t))
		ospf6_report_fault(report, OSPF6_FAULT_BAD_ATTRIBUTE,
				   "%s of %zu octets ends within a word", name, tlv->value.length);
}

/* RFC 9843 section 2.2 */
static void decode_generic_metric(struct ospf6_tlv *tlv, struct ospf6_asla *asla,
				  struct ospf6_report *report)
{
	struct ospf6_generic_metric metric;
	uint32_t earlier;

	if (!ospf6_tlv_holds(tlv, 8, "Generic Metric", report))
		return;

	metric.type = ospf6_bytes_get8(&tlv->value);
	ospf6_bytes_skip(&tlv->value, 3);
	metric.value = ospf6_bytes_get32(&tlv->value);
	if (metric.type <= OSPF6_METRIC_TE)
		ospf6_report_fault(report, OSPF6_FAULT_BAD_ATTRIBUTE,
				   "Generic Metric of type %u, which has its own sub-TLV",
				   metric.type);
	else if (ospf6_asla_metric(asla, metric.type, &earlier))
		ospf6_report_fault(report, OSPF6_FAULT_REPEATED_TLV, "Generic Metric of type %u",
				   metric.type);
	else
		OSPF6_DECODED_APPEND(asla->metrics, asla->metric_count, metric);
}

/* RFC 7471 sections 4.1 and 4.2 */
static uint32_t decode_marked_delay(struct ospf6_tlv *tlv, struct ospf6_asla *asla)
{
	uint32_t word = ospf6_bytes_get32(&tlv->value);

	asla->is_anomalous |= !!(word & OSPF6_DELAY_ANOMALOUS);
	return word & OSPF6_DELAY_MASK;
}

static void decode_attribute(struct ospf6_tlv *tlv, struct ospf6_asla *asla,
			     struct ospf6_report *report)
{
	switch (tlv->type) {
	case OSPF6_EXT_SUB_SRLG:
		decode_words(tlv, &asla->srlgs, "SRLG", report);
		break;
	case OSPF6_EXT_SUB_EXTENDED_ADMIN_GROUP:
		decode_words(tlv, &asla->extended_admin_group, "Extended Admin Group", report);
		break;
	case OSPF6_EXT_SUB_ADMIN_GROUP:
		if (accept_once(tlv, 4, &asla->has_admin_group, "Admin Group", report))
			asla->admin_group = ospf6_bytes_get32(&tlv->value);
		break;
	case OSPF6_EXT_SUB_TE_METRIC:
		if (accept_once(tlv, 4, &asla->has_te_metric, "TE Metric", report))
			asla->te_metric = ospf6_bytes_get32(&tlv->value);
		break;
	case OSPF6_EXT_SUB_MIN_MAX_DELAY:
		if (!accept_once(tlv, 8, &asla->has_delay, "Min/Max Delay", report))
			break;
		asla->minimum_delay = decode_marked_delay(tlv, asla);
		asla->maximum_delay = ospf6_bytes_get32(&tlv->value) & OSPF6_DELAY_MASK;
		break;
	case OSPF6_EXT_SUB_DELAY:
		if (accept_once(tlv, 4, &asla->has_average_delay, "Link Delay", report))
			asla->average_delay = decode_marked_delay(tlv, asla);
		break;
	case OSPF6_EXT_SUB_DELAY_VARIATION:
		if (accept_once(tlv, 4, &asla->has_delay_variation, "Delay Variation", report))
			asla->delay_variation = ospf6_bytes_get32(&tlv->value) & OSPF6_DELAY_MASK;
		break;
	case OSPF6_EXT_SUB_GENERIC_METRIC:
		decode_generic_metric(tlv, asla, report);
		break;
	default:
		ospf6_tlv_unknown(tlv, "an ASLA sub-TLV", report);
	}
}

static void decode_attributes(struct ospf6_bytes bytes, struct ospf6_asla *asla,
			      struct ospf6_report *report)
{
	struct ospf6_tlv sub;

	asla->present = true;
	while (ospf6_tlv_next(&bytes, &sub, report))
		decode_attribute(&sub, asla, report);
}

static bool is_mask_length(uint8_t length)
{
	return length == 0 || length == 4 || length == 8;
}

static void keep_asla(const struct ospf6_tlv *tlv, struct ospf6_link_attributes *attributes)
{
	uint16_t length = htons(tlv->value.length);

	ospf6_bytes_keep(&attributes->received, &length, sizeof(length));
	ospf6_bytes_keep(&attributes->received, tlv->value.data, tlv->value.length);
}

bool ospf6_received_asla_next(struct ospf6_bytes *rest, struct ospf6_received_asla *asla)
{
	size_t length = ospf6_bytes_get16(rest), standard, user;

	if (!length)
		return false;

	standard = rest->data[0];
	user = rest->data[1];
	asla->head = (struct ospf6_bytes){ rest->data, ASLA_FIXED_SIZE + standard + user };
	asla->applications =
		ospf6_bytes_get32(&(struct ospf6_bytes){ rest->data + ASLA_FIXED_SIZE, standard });
	asla->sub_tlvs = (struct ospf6_bytes){ rest->data, length };
	ospf6_bytes_skip(&asla->sub_tlvs, asla->head.length);
	ospf6_bytes_skip(rest, length);
	return true;
}

/* RFC 9492 section 5 */
static void decode_asla(const struct ospf6_tlv *tlv, struct ospf6_link_attributes *attributes,
			struct ospf6_report *report)
{
	struct ospf6_bytes bytes = tlv->value;
	uint8_t standard = ospf6_bytes_get8(&bytes), user = ospf6_bytes_get8(&bytes);
	struct ospf6_report silent = {};
	uint32_t applications;

	if (!ospf6_tlv_holds(tlv, ASLA_FIXED_SIZE, "ASLA", report))
		return;
	if (!is_mask_length(standard) || !is_mask_length(user)) {
		ospf6_report_fault(report, OSPF6_FAULT_BAD_ATTRIBUTE,
				   "ASLA with masks of %u and %u octets", standard, user);
		return;
	}
	if (!ospf6_tlv_holds(tlv, ASLA_FIXED_SIZE + standard + user, "ASLA", report))
		return;

	keep_asla(tlv, attributes);
	ospf6_bytes_skip(&bytes, 2);
	applications = ospf6_bytes_get32(&(struct ospf6_bytes){ bytes.data, standard });
	ospf6_bytes_skip(&bytes, standard + user);

	if (!standard && !user)
		decode_attributes(bytes, &attributes->unmarked, report);
	else if (!(applications & (OSPF6_ASLA_X_BIT | OSPF6_ASLA_F_BIT | OSPF6_ASLA_S_BIT)))
		ospf6_report_fault(report, OSPF6_FAULT_OTHER_APPLICATION, "ASLA of %zu octets",
				   tlv->value.length);
	if (applications & OSPF6_ASLA_X_BIT) {
		decode_attributes(bytes, &attributes->flex_algo, report);
		attributes->policy_shares_flex_algo |= !!(applications & OSPF6_ASLA_S_BIT);
	} else if (applications & OSPF6_ASLA_S_BIT) {
		decode_attributes(bytes, &attributes->policy, report);
	}

	/* A fault counts once. */
	if (applications & (OSPF6_ASLA_X_BIT | OSPF6_ASLA_S_BIT))
		report = &silent;
	if (applications & OSPF6_ASLA_F_BIT)
		decode_attributes(bytes, &attributes->lfa, report);
}

/* RFC 9492 sections 9 and 10 */
static void decode_addresses(struct ospf6_bytes bytes, struct in6_addr *first)
{
	struct in6_addr address;

	while (IN6_IS_ADDR_UNSPECIFIED(first) && bytes.length >= sizeof(address)) {
		ospf6_bytes_get(&bytes, &address, sizeof(address));
		if (!IN6_IS_ADDR_LINKLOCAL(&address))
			*first = address;
	}
}

void ospf6_link_attributes_decode(const struct ospf6_tlv *tlv,
				  struct ospf6_link_attributes *attributes,
				  struct ospf6_report *report)
{
	const char *name = "Maximum Link Bandwidth";
	struct ospf6_bytes bytes = tlv->value;
	float bandwidth;

	if (tlv->type == OSPF6_EXT_SUB_ASLA)
		decode_asla(tlv, attributes, report);
	else if (tlv->type == OSPF6_EXT_SUB_LOCAL_ADDRESS)
		decode_addresses(bytes, &attributes->local_address);
	else if (tlv->type == OSPF6_EXT_SUB_REMOTE_ADDRESS)
		decode_addresses(bytes, &attributes->remote_address);
	else if (!ospf6_tlv_holds(tlv, sizeof(bandwidth), name, report))
		return;
	else if (!ospf6_bytes_get_bandwidth(&bytes, &bandwidth))
		ospf6_report_fault(report, OSPF6_FAULT_BAD_ATTRIBUTE, "%s is no bandwidth", name);
	else if (ospf6_tlv_is_first(&attributes->has_bandwidth, name, report))
		attributes->bandwidth = bandwidth;
}

static void asla_free(struct ospf6_asla *asla)
{
	ospf6_words_free(&asla->extended_admin_group);
	ospf6_words_free(&asla->srlgs);
	XFREE(MTYPE_OSPF6_DECODED, asla->metrics);
	asla->metric_count = 0;
}

void ospf6_link_attributes_free(struct ospf6_link_attributes *attributes)
{
	asla_free(&attributes->flex_algo);
	asla_free(&attributes->lfa);
	asla_free(&attributes->unmarked);
	asla_free(&attributes->policy);
	ospf6_bytes_free(&attributes->received);
}

static void encode_pair(struct stream *s, uint16_t type, uint32_t first, uint32_t second)
{
	ospf6_words_encode(s, type, &(struct path_words){ true, 2, (uint32_t[]){ first, second } });
}

static void encode_asla(struct stream *s, uint32_t application, const struct ospf6_asla *asla)
{
	uint32_t mark = asla->is_anomalous ? OSPF6_DELAY_ANOMALOUS : 0;
	size_t start = ospf6_tlv_open(s, OSPF6_EXT_SUB_ASLA);

	/* A standard mask of one word, and no user-defined one */
	stream_putc(s, sizeof(uint32_t));
	stream_put(s, NULL, 3);
	stream_putl(s, application);

	ospf6_words_encode(s, OSPF6_EXT_SUB_SRLG, &asla->srlgs);
	if (asla->has_average_delay)
		ospf6_word_encode(s, OSPF6_EXT_SUB_DELAY, mark | asla->average_delay);
	if (asla->has_delay)
		encode_pair(s, OSPF6_EXT_SUB_MIN_MAX_DELAY, mark | asla->minimum_delay,
			    asla->maximum_delay);
	if (asla->has_delay_variation)
		ospf6_word_encode(s, OSPF6_EXT_SUB_DELAY_VARIATION, asla->delay_variation);
	if (asla->has_admin_group)
		ospf6_word_encode(s, OSPF6_EXT_SUB_ADMIN_GROUP, asla->admin_group);
	ospf6_words_encode(s, OSPF6_EXT_SUB_EXTENDED_ADMIN_GROUP, &asla->extended_admin_group);
	if (asla->has_te_metric)
		ospf6_word_encode(s, OSPF6_EXT_SUB_TE_METRIC, asla->te_metric);
	for (size_t i = 0; i < asla->metric_count; i++)
		encode_pair(s, OSPF6_EXT_SUB_GENERIC_METRIC, (uint32_t)asla->metrics[i].type << 24,
			    asla->metrics[i].value);
	ospf6_tlv_close(s, start);
}

void ospf6_link_attributes_encode(struct stream *s, const struct ospf6_link_attributes *attributes)
{
	uint32_t also = attributes->policy_shares_flex_algo ? OSPF6_ASLA_S_BIT : 0;

	if (attributes->flex_algo.present)
		encode_asla(s, OSPF6_ASLA_X_BIT | also, &attributes->flex_algo);
	if (attributes->policy.present)
		encode_asla(s, OSPF6_ASLA_S_BIT, &attributes->policy);
	if (attributes->lfa.present)
		encode_asla(s, OSPF6_ASLA_F_BIT, &attributes->lfa);
	if (attributes->has_bandwidth)
		ospf6_word_encode(s, OSPF6_EXT_SUB_MAXIMUM_BANDWIDTH,
				  ospf6_bandwidth_word(attributes->bandwidth));
}
