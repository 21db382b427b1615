// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SRv6 that a data plane other than the kernel forwards.
 */

#ifndef ZEBRA_SRV6_HARDWARE_H
#define ZEBRA_SRV6_HARDWARE_H

#include "zebra/zebra_dplane.h"
#include "zebra/zserv.h"

/*
 * ZEBRA_SRV6_DATA_PLANE has one octet, which is 1 for hardware. The setting is for all VRFs, and
 * outlasts its client, as the routes of a graceful restart do.
 */
extern void zread_srv6_data_plane(ZAPI_HANDLER_ARGS);

/* In the data plane's thread: undoes the kernel's refusal of what is meant for hardware. */
extern void zebra_srv6_hardware_pass_on(struct zebra_dplane_ctx *ctx);

#endif /* ZEBRA_SRV6_HARDWARE_H */
