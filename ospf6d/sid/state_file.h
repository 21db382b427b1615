// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The values of our automatic SIDs and labels, in ospf6d's state file.
 */

#ifndef OSPF6_SID_STATE_FILE_H
#define OSPF6_SID_STATE_FILE_H

#include "ospf6d/core/instance.h"

/* Takes all of the instance's state, or says why it takes none. */
extern void ospf6_sr_state_load(struct ospf6_sr *sr);

/* Writes only if something has changed. */
extern void ospf6_sr_state_save(struct ospf6_sr *sr);

#endif /* OSPF6_SID_STATE_FILE_H */
