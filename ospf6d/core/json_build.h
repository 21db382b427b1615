// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Building JSON, for the views and for the state file.
 */

#ifndef OSPF6_CORE_JSON_BUILD_H
#define OSPF6_CORE_JSON_BUILD_H

#include "lib/json.h"

/* NULL if either the object or the member is missing */
static inline json_object *ospf6_json_get(json_object *object, const char *key)
{
	json_object *member;

	return json_object_object_get_ex(object, key, &member) ? member : NULL;
}

/* These add a new object or array to an array, or to an object under a key. */
static inline json_object *ospf6_json_row(json_object *rows)
{
	json_object *row = json_object_new_object();

	json_object_array_add(rows, row);
	return row;
}

static inline json_object *ospf6_json_array(json_object *object, const char *key)
{
	json_object *array = json_object_new_array();

	json_object_object_add(object, key, array);
	return array;
}

static inline json_object *ospf6_json_object(json_object *object, const char *key)
{
	json_object *member = json_object_new_object();

	json_object_object_add(object, key, member);
	return member;
}

/* NULL if there is no such member */
static inline const char *ospf6_json_text(json_object *object, const char *key)
{
	return json_object_get_string(ospf6_json_get(object, key));
}

#endif /* OSPF6_CORE_JSON_BUILD_H */
