// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Building JSON, for the views and for the state file.
 */

#include <zebra.h>

#include "ospf6d/core/json_build.h"

json_object *ospf6_json_get(json_object *object, const char *key)
{
	json_object *member;

	return json_object_object_get_ex(object, key, &member) ? member : NULL;
}

json_object *ospf6_json_row(json_object *rows)
{
	json_object *row = json_object_new_object();

	json_object_array_add(rows, row);
	return row;
}

json_object *ospf6_json_array(json_object *object, const char *key)
{
	json_object *array = json_object_new_array();

	json_object_object_add(object, key, array);
	return array;
}

json_object *ospf6_json_object(json_object *object, const char *key)
{
	json_object *member = json_object_new_object();

	json_object_object_add(object, key, member);
	return member;
}
