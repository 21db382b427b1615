// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The names of routers (RFC 5642), beside their IDs in the views.
 */

#ifndef OSPF6_MGMT_HOSTNAMES_H
#define OSPF6_MGMT_HOSTNAMES_H

#include "ospf6d/core/instance.h"
#include "ospf6d/core/json_build.h"

/* Added to a member's key, it gives the key of that router's name. */
#define OSPF6_HOSTNAME_SUFFIX "Hostname"

/* Adds a name for each router ID in the rows, or in one row, at any depth. */
extern void ospf6_add_hostnames(struct ospf6_sr *sr, json_object *json);

#endif /* OSPF6_MGMT_HOSTNAMES_H */
