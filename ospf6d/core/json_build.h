// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Building JSON, for the views and for the state file.
 */

#ifndef OSPF6_CORE_JSON_BUILD_H
#define OSPF6_CORE_JSON_BUILD_H

#include "lib/json.h"

/* NULL if either the object or the member is missing */
extern json_object *ospf6_json_get(json_object *object, const char *key);

/* These add a new object or array to an array, or to an object under a key. */
extern json_object *ospf6_json_row(json_object *rows);
extern json_object *ospf6_json_array(json_object *object, const char *key);
extern json_object *ospf6_json_object(json_object *object, const char *key);

#endif /* OSPF6_CORE_JSON_BUILD_H */
