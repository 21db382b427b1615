// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment routing's messages from zebra.
 */

#ifndef OSPF6_SR_ZEBRA_H
#define OSPF6_SR_ZEBRA_H

#include "ospf6d/core/instance.h"

extern void ospf6_sr_zebra_init(void);

/* For ospf6d's table of message handlers */
extern zclient_handler ospf6_sr_zebra_locator;
extern zclient_handler ospf6_sr_zebra_sid_notify;
extern zclient_handler ospf6_sr_zebra_route_notify;
extern zclient_handler ospf6_sr_zebra_link_params;
extern zclient_handler ospf6_sr_zebra_affinity_maps;
extern zclient_handler ospf6_sr_zebra_label_chunk;
extern zclient_handler ospf6_sr_zebra_encap_source;
extern zclient_handler ospf6_sr_zebra_backups;
extern zclient_handler ospf6_sr_zebra_ipv4_sid;
extern zclient_handler ospf6_sr_zebra_opaque;
extern zclient_handler ospf6_sr_zebra_policy_use;

#endif /* OSPF6_SR_ZEBRA_H */
