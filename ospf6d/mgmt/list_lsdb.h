// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The LSAs of "show ipv6 ospf6 database", in slices.
 */

#ifndef OSPF6_MGMT_LIST_LSDB_H
#define OSPF6_MGMT_LIST_LSDB_H

#include "ospf6d/core/base.h"

/*
 * With a function code, it lists that one's LSAs of every scope. A title is written before the
 * first LSA, if there is one. False if the LSDB is that of no instance, area or interface.
 */
extern bool ospf6_list_lsdb(struct vty *vty, const struct ospf6_lsdb_listing *request,
			    uint16_t fcode, const char *title, struct json_object *rows);

/* Takes over the listings of ospf6d's own commands. */
extern void ospf6_list_lsdb_init(void);

#endif /* OSPF6_MGMT_LIST_LSDB_H */
