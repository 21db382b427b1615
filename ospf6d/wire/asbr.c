// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What an ABR says of an ASBR.
 */

#include <zebra.h>

#include "ospf6d/wire/asbr.h"
#include "ospf6d/wire/codepoints.h"

#define FIXED_SIZE  12U
#define FAAM_SIZE   8U
#define METRIC_MASK 0x00ffffffU

bool ospf6_asbr_summary_metric(const struct ospf6_asbr_summary *summary, uint8_t algorithm,
			       uint32_t *metric)
{
	for (size_t i = 0; i < summary->metric_count; i++) {
		if (summary->metrics[i].algorithm == algorithm) {
			*metric = summary->metrics[i].metric;
			return true;
		}
	}
	return false;
}

void ospf6_asbr_summary_decode_legacy(struct ospf6_bytes body, struct ospf6_asbr_summary *summary)
{
	memset(summary, 0, sizeof(*summary));
	ospf6_bytes_skip(&body, 1);
	ospf6_bytes_get(&body, summary->options, sizeof(summary->options));
	summary->metric = ospf6_bytes_get32(&body) & METRIC_MASK;
	ospf6_bytes_get(&body, &summary->asbr, sizeof(summary->asbr));
}

static void decode_faam(struct ospf6_tlv *tlv, struct ospf6_asbr_summary *summary,
			struct ospf6_report *report)
{
	struct ospf6_asbr_metric faam;
	uint32_t earlier;

	if (!ospf6_tlv_holds(tlv, FAAM_SIZE, "FAAM", report))
		return;

	faam.algorithm = ospf6_bytes_get8(&tlv->value);
	ospf6_bytes_skip(&tlv->value, 3);
	faam.metric = ospf6_bytes_get32(&tlv->value);
	if (!ospf6_algorithm_is_flexible(faam.algorithm))
		ospf6_report_fault(report, OSPF6_FAULT_UNSUPPORTED_ALGORITHM,
				   "FAAM for algorithm %u", faam.algorithm);
	else if (ospf6_asbr_summary_metric(summary, faam.algorithm, &earlier))
		ospf6_report_fault(report, OSPF6_FAULT_REPEATED_TLV, "FAAM for algorithm %u",
				   faam.algorithm);
	else
		OSPF6_DECODED_APPEND(summary->metrics, summary->metric_count, faam);
}

static void decode_tlv(struct ospf6_bytes bytes, struct ospf6_asbr_summary *summary,
		       struct ospf6_report *report)
{
	struct ospf6_tlv sub;

	ospf6_asbr_summary_decode_legacy(bytes, summary);
	ospf6_bytes_skip(&bytes, FIXED_SIZE);
	while (ospf6_tlv_next(&bytes, &sub, report)) {
		if (sub.type == OSPF6_EXT_SUB_FAAM)
			decode_faam(&sub, summary, report);
		else
			ospf6_tlv_unknown(&sub, "an Inter-Area-Router TLV", report);
	}
}

bool ospf6_asbr_summary_decode(struct ospf6_bytes body, struct ospf6_asbr_summary *summary,
			       struct ospf6_report *report)
{
	const char *name = "Inter-Area-Router";
	unsigned int broken_before = report->broken;
	struct ospf6_tlv tlv;
	bool seen = false;

	memset(summary, 0, sizeof(*summary));
	while (ospf6_tlv_next(&body, &tlv, report)) {
		if (tlv.type != OSPF6_EXT_TLV_INTER_AREA_ROUTER)
			ospf6_tlv_unknown(&tlv, "the LSA", report);
		else if (ospf6_tlv_holds(&tlv, FIXED_SIZE, name, report) &&
			 ospf6_tlv_is_first(&seen, name, report))
			decode_tlv(tlv.value, summary, report);
	}
	if (seen && report->broken == broken_before)
		return true;

	ospf6_report_fault(report, OSPF6_FAULT_MALFORMED_LSA, "%s",
			   seen ? "it holds a broken TLV" : "it has no Inter-Area-Router TLV");
	ospf6_asbr_summary_free(summary);
	return false;
}

void ospf6_asbr_summary_free(struct ospf6_asbr_summary *summary)
{
	XFREE(MTYPE_OSPF6_DECODED, summary->metrics);
	summary->metric_count = 0;
}

void ospf6_asbr_summary_encode(struct stream *s, const struct ospf6_asbr_summary *summary)
{
	size_t start = ospf6_tlv_open(s, OSPF6_EXT_TLV_INTER_AREA_ROUTER);

	stream_putc(s, 0);
	stream_put(s, summary->options, sizeof(summary->options));
	stream_putl(s, summary->metric < METRIC_MASK ? summary->metric : METRIC_MASK);
	stream_put(s, &summary->asbr, sizeof(summary->asbr));

	for (size_t i = 0;
	     i < summary->metric_count && STREAM_WRITEABLE(s) >= OSPF6_TLV_HEADER_SIZE + FAAM_SIZE;
	     i++) {
		size_t faam = ospf6_tlv_open(s, OSPF6_EXT_SUB_FAAM);

		stream_putc(s, summary->metrics[i].algorithm);
		stream_put(s, NULL, 3);
		stream_putl(s, summary->metrics[i].metric);
		ospf6_tlv_close(s, faam);
	}
	ospf6_tlv_close(s, start);
}
