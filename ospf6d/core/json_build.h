// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Building JSON, for the views and for the state file.
 */

#ifndef OSPF6_CORE_JSON_BUILD_H
#define OSPF6_CORE_JSON_BUILD_H

#include "lib/json.h"

/* NULL if either the object or the member is missing */
extern struct json_object *ospf6_json_get(struct json_object *object, const char *key);

/* These add a new object or array to an array, or to an object under a key. */
extern struct json_object *ospf6_json_row(struct json_object *rows);
extern struct json_object *ospf6_json_array(struct json_object *object, const char *key);
extern struct json_object *ospf6_json_object(struct json_object *object, const char *key);

#endif /* OSPF6_CORE_JSON_BUILD_H */
