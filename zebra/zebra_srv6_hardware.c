// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SRv6 that a data plane other than the kernel forwards.
 */

#include <zebra.h>

#include "lib/frratomic.h"
#include "lib/nexthop_group.h"

#include "zebra/rib.h"
#include "zebra/zebra_srv6_hardware.h"

static atomic_bool is_in_hardware;

void zread_srv6_data_plane(ZAPI_HANDLER_ARGS)
{
	uint8_t hardware;

	if (!stream_getc2(msg, &hardware))
		return;

	/* What the kernel has refused so far gets another try. */
	if (!atomic_exchange_explicit(&is_in_hardware, hardware, memory_order_relaxed) && hardware)
		rib_update(RIB_UPDATE_OTHER);
}

static const struct nexthop_group *nexthops_of(const struct zebra_dplane_ctx *ctx)
{
	enum dplane_op_e op = dplane_ctx_get_op(ctx);

	if (op == DPLANE_OP_ROUTE_INSTALL || op == DPLANE_OP_ROUTE_UPDATE ||
	    op == DPLANE_OP_ROUTE_DELETE)
		return dplane_ctx_get_ng(ctx);
	if (op == DPLANE_OP_NH_INSTALL || op == DPLANE_OP_NH_UPDATE || op == DPLANE_OP_NH_DELETE)
		return dplane_ctx_get_nhe_ng(ctx);
	return NULL;
}

/* Any owner's: a BGP route takes on the segments of the repair that it resolves over. */
void zebra_srv6_hardware_pass_on(struct zebra_dplane_ctx *ctx)
{
	const struct nexthop_group *group;
	struct nexthop *nexthop;

	if (dplane_ctx_get_status(ctx) != ZEBRA_DPLANE_REQUEST_FAILURE ||
	    !atomic_load_explicit(&is_in_hardware, memory_order_relaxed))
		return;

	group = nexthops_of(ctx);
	if (!group)
		return;
	for (ALL_NEXTHOPS_PTR(group, nexthop))
		if (nexthop->nh_srv6)
			dplane_ctx_set_status(ctx, ZEBRA_DPLANE_REQUEST_SUCCESS);
}
