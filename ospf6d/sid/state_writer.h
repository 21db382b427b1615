// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writing the daemon's state file in a thread of its own, since that waits for the disk.
 */

#ifndef OSPF6_SID_STATE_WRITER_H
#define OSPF6_SID_STATE_WRITER_H

#include "lib/json.h"

extern void ospf6_state_writer_init(void);

/* One write at a time. It takes the file over, and calls "done" in the main thread. */
extern void ospf6_state_writer_write(json_object *file, void (*done)(void));
extern bool ospf6_state_writer_is_busy(void);

#endif /* OSPF6_SID_STATE_WRITER_H */
