# SPDX-License-Identifier: GPL-2.0-or-later
#
# The network of tools/demo, for containerlab.

name: ospf6-srv6

topology:
  defaults:
    kind: linux
    image: frr-ospf6-srv6
    # No management network, whose default route would hide missing routes
    network-mode: none
    sysctls:
      net.ipv6.conf.all.disable_ipv6: "0"
      net.ipv6.conf.default.disable_ipv6: "0"
      net.ipv6.conf.all.seg6_enabled: "1"
      net.ipv6.conf.default.seg6_enabled: "1"

  nodes:
    r1:
      binds: ["../../tools/lab/configs/r1.conf:/etc/frr/frr.conf:ro"]
    r2:
      binds: ["../../tools/lab/configs/r2.conf:/etc/frr/frr.conf:ro"]
    r3:
      binds: ["../../tools/lab/configs/r3.conf:/etc/frr/frr.conf:ro"]
    r4:
      binds: ["../../tools/lab/configs/r4.conf:/etc/frr/frr.conf:ro"]
    r5:
      binds: ["../../tools/lab/configs/r5.conf:/etc/frr/frr.conf:ro"]
    r6:
      binds: ["../../tools/lab/configs/r6.conf:/etc/frr/frr.conf:ro"]
    h1:
      cmd: sleep infinity
      exec:
        - ip address add 2001:db8:1::100/64 dev to-r1
        - ip route add default via 2001:db8:1::1
    h2:
      cmd: sleep infinity
      exec:
        - ip address add 2001:db8:6::100/64 dev to-r6
        - ip route add default via 2001:db8:6::6
    lan:
      cmd: sleep infinity
      exec:
        - ip link add switch up type bridge mcast_snooping 0
        - ip link set to-r1 master switch
        - ip link set to-r2 master switch
        - ip link set to-r3 master switch

  links:
    - endpoints: ["r1:lan0", "lan:to-r1"]
    - endpoints: ["r2:lan0", "lan:to-r2"]
    - endpoints: ["r3:lan0", "lan:to-r3"]
    - endpoints: ["h1:to-r1", "r1:to-h1"]
    - endpoints: ["r2:to-r6", "r6:to-r2"]
    - endpoints: ["r3:to-r4", "r4:to-r3"]
    - endpoints: ["r3:to-r6", "r6:to-r3"]
    - endpoints: ["r4:to-r5", "r5:to-r4"]
    - endpoints: ["r5:to-r6", "r6:to-r5"]
    - endpoints: ["r6:to-h2", "h2:to-r6"]
