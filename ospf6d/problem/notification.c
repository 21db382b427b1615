// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The YANG notification of a problem.
 */

#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/mgmt_be_client.h"
#include "lib/northbound.h"

#include "ospf6d/problem/notification.h"

#define NOTIFICATION "/frr-ospf6-sr-state:problem-change"

static struct mgmt_be_client *client;
static void (*when_connected)(void);
static bool is_connected;

static void follow_mgmtd(struct mgmt_be_client *unused, uintptr_t data, bool connected)
{
	is_connected = connected;
	if (connected)
		when_connected();
}

static int disconnect(void)
{
	mgmt_be_client_destroy(client);
	client = NULL;
	return 0;
}

/* The client claims no part of the tree, so mgmtd asks it for nothing. */
void ospf6_notifications_start(void (*on_connect)(void))
{
	struct mgmt_be_client_cbs callbacks = { .client_connect_notify = follow_mgmtd };

	if (client)
		return;

	when_connected = on_connect;
	client = mgmt_be_client_create("ospf6d", &callbacks, 0, master);
	hook_register(frr_fini, disconnect);
}

static void add_leaf(struct list *leaves, const char *name, const char *value)
{
	char xpath[XPATH_MAXLEN];

	snprintf(xpath, sizeof(xpath), NOTIFICATION "/%s", name);
	listnode_add(leaves, yang_data_new(xpath, value));
}

void ospf6_notify_problem(const char *vrf, const struct ospf6_problem *problem, bool is_present)
{
	struct list *leaves;

	if (!is_connected)
		return;

	leaves = yang_data_list_new();
	add_leaf(leaves, "vrf", vrf);
	add_leaf(leaves, "present", is_present ? "true" : "false");
	add_leaf(leaves, "kind", problem->kind);
	add_leaf(leaves, "problem", problem->text);
	add_leaf(leaves, "remedy", problem->remedy);
	nb_notification_send(NOTIFICATION, leaves);
}
