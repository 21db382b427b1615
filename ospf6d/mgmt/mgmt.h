// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Segment routing's commands, northbound callbacks and show output.
 */

#ifndef OSPF6_MGMT_MGMT_H
#define OSPF6_MGMT_MGMT_H

#include "lib/json.h"
#include "lib/northbound.h"

struct ospf6;
struct ospf6_sr;

#define OSPF6_SR_XPATH_INSTANCE	 "/frr-ospf6-sr:ospf6/instance"
#define OSPF6_SR_XPATH_SRV6	 "/segment-routing/srv6"
#define OSPF6_SR_XPATH_MPLS	 "/segment-routing/mpls"
#define OSPF6_SR_XPATH_INTERFACE "frr-ospf6-sr:ospf6-sr"

#define OSPF6_SRV6_STR "Segment Routing over IPv6\n"
#define OSPF6_MPLS_STR "Segment Routing over MPLS\n"

#define OSPF6_FILTER_ROUTER_STR	   "Only those of one router\nRouter ID\n"
#define OSPF6_FILTER_PREFIX_STR	   "Only those within a prefix\nIPv6 prefix\n"
#define OSPF6_FILTER_ALGORITHM_STR "Only those of one algorithm\nAlgorithm number\n"

extern const struct frr_yang_module_info frr_ospf6_sr_info;
extern const struct frr_yang_module_info frr_ospf6_sr_state_info;

extern void ospf6_sr_northbound_init(void);
extern void ospf6_sr_northbound_state_init(void);
extern void ospf6_sr_cli_init(void);
extern void ospf6_sr_cli_write_init(void);
extern void ospf6_sr_show_init(void);
extern void ospf6_sr_show_lsa_init(void);
extern void ospf6_sr_show_dot_init(void);
extern void ospf6_list_spf_init(void);
extern void ospf6_delay_cli_init(void);
extern void ospf6_delay_show_init(void);
extern void ospf6_flex_cli_init(void);
extern void ospf6_flex_show_init(void);
extern void ospf6_history_show_init(void);
extern void ospf6_maintenance_cli_init(void);
extern void ospf6_maintenance_show_init(void);
extern void ospf6_max_lsa_cli_init(void);
extern void ospf6_mpls_cli_init(void);
extern void ospf6_path_show_init(void);
extern void ospf6_policy_cli_init(void);
extern void ospf6_policy_show_init(void);
extern void ospf6_repair_cli_init(void);
extern void ospf6_repair_show_init(void);
extern void ospf6_te_cli_init(void);

/* Says whether what a view needs is enabled: always in JSON, and in text if it is not. */
extern bool ospf6_sr_show_is_enabled(struct vty *vty, json_object *json, bool enabled,
				     const char *name, const char *keyword);

/* That of the VRF, which may be NULL for the default. Says so if there is none. */
extern struct ospf6_sr *ospf6_sr_of_command(struct vty *vty, const char *vrf);

/* Calls "show" for the VRF's instance, or for each with "all". It gets no JSON for text. */
extern int ospf6_sr_show_instances(struct vty *vty, const char *vrf, bool use_json,
				   void (*show)(struct vty *, struct ospf6 *, json_object *,
						void *),
				   void *arg);

#endif /* OSPF6_MGMT_MGMT_H */
