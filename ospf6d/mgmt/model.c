// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the readers of the configuration share.
 */

#include <zebra.h>

#include "ospf6d/mgmt/model.h"

bool ospf6_config_refuse(struct nb_cb_pre_validate_args *args, const char *format, ...)
{
	va_list list;

	va_start(list, format);
	vsnprintfrr(args->errmsg, args->errmsg_len, format, list);
	va_end(list);
	return false;
}

bool ospf6_config_check_algorithm(struct nb_cb_pre_validate_args *args, uint8_t algorithm)
{
	return algorithm <= SR_ALGORITHM_STRICT_SPF || ospf6_algorithm_is_flexible(algorithm) ||
	       refuse(args, OSPF6_UNSUPPORTED_ALGORITHM, algorithm);
}
