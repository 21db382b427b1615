# SPDX-License-Identifier: GPL-2.0-or-later
#
# The fuzz targets. tools/fuzz runs this in a directory of its own and sets the variables in
# capitals. All of ospf6d is compiled again with the sanitizers; libfrr is the ordinary one.

here := $(dir $(lastword $(MAKEFILE_LIST)))
sanitizers = -fsanitize=address,undefined -fno-sanitize-recover=all
flags = $(FLAGS) -g -O1 -w -fno-omit-frame-pointer $(sanitizers) -fsanitize=fuzzer-no-link

replaced = %/ospf6_network.o %/fib/kernel_counters.o %/problem/notification.o \
	%/sid/oam_socket.o %/sid/state_writer.o
ospf6d = $(filter-out $(replaced),$(patsubst %.c,%.o,$(filter %.c,$(SOURCES))))
daemon = $(ospf6d) router.o world.o $(FRR_OBJ)/yang/frr-ospf6-sr.yang.o \
	$(FRR_OBJ)/yang/frr-ospf6-sr-state.yang.o
libraries = -L$(FRR_OBJ)/lib/.libs -Wl,-rpath,$(FRR_OBJ)/lib/.libs -lfrr $(LIBS)

vpath %.c $(here) $(FRR_SRC)

%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(flags) -MMD -MP -c -o $@ $<

decoders: fuzz_decoders.o lib/ls_tlv.o lib/ls_tlv_show.o \
	$(filter ospf6d/wire/% %/link/session.o %/link/delay_filter.o,$(ospf6d))
routes: fuzz_routes.o $(daemon)
show: fuzz_show.o $(daemon)

decoders routes show:
	$(CC) $(sanitizers) -fsanitize=fuzzer -o $@ $^ $(libraries)

-include $(wildcard *.d lib/*.d) $(ospf6d:.o=.d)
