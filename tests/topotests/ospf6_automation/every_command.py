# SPDX-License-Identifier: GPL-2.0-or-later
"""Sections with every one of our commands, as the running configuration has them."""

ZEBRA = """\
segment-routing
 srv6
  locators
   locator second
    prefix fc00:2:1::/48 block-len 32 node-len 16
   exit
  exit
 exit
exit
"""

AFFINITY_MAPS = """\
affinity-map red bit-position 0
affinity-map blue bit-position 1
affinity-map green bit-position 2
"""

INTERFACE = """\
interface r1-n9
 ipv6 ospf6 prefix-attribute anycast
 ipv6 ospf6 adjacency-weight 5
 ipv6 ospf6 link-msd max-segs-left 3
 ipv6 ospf6 link-msd max-end-pop 3
 ipv6 ospf6 link-msd max-h-encaps 3
 ipv6 ospf6 link-msd max-end-d 3
 ipv6 ospf6 srlg 7 8
 ipv6 ospf6 generic-metric 128 5
 ipv6 ospf6 fast-reroute ti-lfa node-protection
 ipv6 ospf6 graceful-shutdown
 ipv6 ospf6 delay-measurement floor 9 anomaly-bounds 10 20 omit-variation
exit
"""

ROUTER = """\
router ospf6
 stub-router on-startup 5 wait-for-bgp
 stub-router on-shutdown 1
 hostname dynamic one
 mpls-te export instance-id 5
 segment-routing srv6
  data-plane hardware
  locator main metric 1
  locator second algorithm 1 metric 5
  external-locators prefix-list p
  sid fc00:2:1:a:: behavior end-x interface r1-n9 weight 2 flavor psp usd
  sid-interface r1-n9
  advertise-uninstalled-sids
  o-flag
  no oam
  full-width-locators
  no repair-sid
  ipv4-repair-sid
  sid-hold-time 10
  sid-reuse-delay 10
  microloop-avoidance delay 100
  node-msd
   max-segs-left 4
   max-end-pop 4
   max-h-encaps 4
   max-end-d 4
  exit
  on-demand color 7 algorithm 128 drop-upon-invalid
  policy color 8 endpoint 2001:db8::8
   binding-sid fc00:2:1:b::
   drop-upon-invalid
   candidate-path preference 30 explicit fc00:0:8::
   candidate-path preference 30 explicit list 2 weight 3 unchecked fc00:0:7:: fc00:0:8::
   candidate-path preference 20 dynamic metric-type igp include-any blue,red max-sids 3
   candidate-path preference 10 dynamic exclude-srlg 1,2 exclude-node 2.2.2.2
  exit
 exit
 segment-routing mpls
  global-block 30000 49999
  prefix 2001:db8:1::/64 index 10000 explicit-null
  prefix 2001:db8:2::/64 index 2
  prefix 2001:db8:3::/64 index 3
  adjacency-sid per-algorithm sub-tlv-types 40000 40001
  adjacency-sid exclude-algorithm 129
  adjacency-sid label 15500 interface r1-n9
  advertise-uninstalled-sids
  sid-hold-time 10
  microloop-avoidance delay 100
 exit
 flex-algo 128
  advertise-definition
  priority 7
  metric-type delay
  prefix-metric
  affinity exclude-any blue red
  affinity reverse include-any red
  exclude-srlg 1 2
  minimum-bandwidth 10
  maximum-delay 100
  reference-bandwidth 1000
  group-mode
 exit
 flex-algo 129
  bandwidth-threshold 10 metric 5
 exit
exit
"""

SECTIONS = (ZEBRA, AFFINITY_MAPS, INTERFACE, ROUTER)

# Another value for each line that has one
CHANGES = {
    "prefix-attribute anycast": "prefix-attribute node",
    "adjacency-weight 5": "adjacency-weight 6",
    "link-msd max-end-d 3": "link-msd max-end-d 2",
    "srlg 7 8": "srlg 8 9",
    "generic-metric 128 5": "generic-metric 128 6",
    "ti-lfa node-protection": "ti-lfa srlg-protection",
    "floor 9 anomaly-bounds 10 20": "probe-interval 500",
    "on-startup 5 wait-for-bgp": "on-startup 6",
    "on-shutdown 1": "on-shutdown 2",
    "dynamic one": "dynamic two",
    "instance-id 5": "instance-id 6",
    "main metric 1": "main metric 2",
    "prefix-list p": "prefix-list q",
    "weight 2 flavor psp usd": "weight 3",
    "sid-interface r1-n9": "sid-interface r1-h1",
    "sid-hold-time 10": "sid-hold-time 20",
    "sid-reuse-delay 10": "sid-reuse-delay 20",
    "avoidance delay 100": "avoidance delay 200",
    "max-end-pop 4": "max-end-pop 5",
    "color 7 algorithm 128 drop-upon-invalid": "color 7 max-metric igp 50",
    "weight 3 unchecked fc00:0:7::": "weight 4 fc00:0:6::",
    "blue,red max-sids 3": "red minimum-bandwidth 100",
    "global-block 30000 49999": "global-block 30000 59999",
    "10000 explicit-null": "10000 no-php-flag",
    "2::/64 index 2": "2::/64 index 3",
    "3::/64 index 3": "3::/64 index 2",
    "40000 40001": "40002 40003",
    "exclude-algorithm 129": "exclude-algorithm 130",
    "priority 7": "priority 8",
    "metric-type delay": "metric-type te",
    "exclude-any blue red": "exclude-any green red",
    "reverse include-any red": "reverse include-any blue red",
    "exclude-srlg 1 2": "exclude-srlg 2",
    "minimum-bandwidth 10": "minimum-bandwidth 20",
    "maximum-delay 100": "maximum-delay 200",
    "reference-bandwidth 1000": "reference-bandwidth 2000 granularity 10",
    "threshold 10 metric 5": "threshold 10 metric 6",
}


def changed(text, changes):
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    return text
