// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The AC-bit and the N-bit on ordinary prefixes (RFC 9513 section 6).
 */

#ifndef OSPF6_ORIGIN_PREFIX_OPTIONS_H
#define OSPF6_ORIGIN_PREFIX_OPTIONS_H

extern void ospf6_prefix_options_init(void);

#endif /* OSPF6_ORIGIN_PREFIX_OPTIONS_H */
