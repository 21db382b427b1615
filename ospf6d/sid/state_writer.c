// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writing the daemon's state file in a thread of its own, since that waits for the disk.
 *
 * ospf6d keeps other things in the same file, which it changes in the main thread. Each change
 * starts with loading the file, so that is where it waits for us.
 */

#include <zebra.h>

#include "lib/frr_pthread.h"
#include "lib/libfrr.h"

#include "ospf6d/core/base.h"
#include "ospf6d/sid/state_writer.h"

/* Like the file, these are the same for all instances. */
static struct frr_pthread *thread;
static void (*when_done)(void);
static struct event *t_done;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t written = PTHREAD_COND_INITIALIZER;
static bool is_writing;

static void report(struct event *event)
{
	void (*done)(void) = when_done;

	when_done = NULL;
	done();
}

static void write_file(struct event *event)
{
	json_object *file = EVENT_ARG(event);

	/* It frees the file unless it fails early. */
	frr_daemon_state_save(&file);
	json_object_put(file);

	frr_with_mutex (&mutex) {
		event_add_event(master, report, NULL, 0, &t_done);
		is_writing = false;
		pthread_cond_signal(&written);
	}
}

void ospf6_state_writer_write(json_object *file, void (*done)(void))
{
	if (!thread) {
		thread = frr_pthread_new(NULL, "OSPFv3 state file", "ospf6d_state");
		frr_pthread_run(thread, NULL);
		frr_pthread_wait_running(thread);
	}

	when_done = done;
	frr_with_mutex (&mutex) {
		is_writing = true;
	}
	event_add_event(thread->master, write_file, file, 0, NULL);
}

bool ospf6_state_writer_is_busy(void)
{
	return when_done;
}

static int wait_for_write(void)
{
	frr_with_mutex (&mutex) {
		while (is_writing)
			pthread_cond_wait(&written, &mutex);
	}
	return 0;
}

static int stop(void)
{
	if (!thread)
		return 0;

	wait_for_write();
	event_cancel(&t_done);
	frr_pthread_stop(thread, NULL);
	frr_pthread_destroy(thread);
	thread = NULL;
	return 0;
}

void ospf6_state_writer_init(void)
{
	hook_register(frr_daemon_state_loading, wait_for_write);
	hook_register(frr_fini, stop);
}
