# SPDX-License-Identifier: GPL-2.0-or-later
"""What a provider's edge router has in each daemon, beyond the lab's own lines."""

POLICY = """\
ipv6 prefix-list all seq 5 permit ::/0 le 128
ipv6 access-list any seq 5 permit any
route-map pass permit 10
 match ipv6 address prefix-list all
exit
key chain keys
 key 1
  key-string secret
  cryptographic-algorithm hmac-sha-256
 exit
exit
"""

ZEBRA = """\
ip router-id 1.1.1.1
ipv6 forwarding
affinity-map red bit-position 0
interface r1-r2
 bandwidth 1000
 link-params
  metric 30
  delay 2500 min 2000 max 3000
  affinity red
 exit-link-params
exit
segment-routing
 srv6
  encapsulation
   source-address 2001:db8::1
  exit
  locators
   locator fast
    prefix fc00:1:1::/48
    behavior usid
    format usid-f3216
   exit
   locator long
    prefix fc00:2:0:1::/64
    format uncompressed-f4024
   exit
  exit
  formats
   format usid-f3216
    local-id-block start 57360
    local-id-block explicit start 65040 end 65200
    wide-local-id-block start 65519 end 65526
    wide-local-id-block explicit start 65525
   exit
   format uncompressed-f4024
    explicit start 65000
   exit
  exit
 exit
exit
"""

STATICD = """\
ipv6 route 2001:db8:a:1::/64 blackhole
ipv6 route 2001:db8:b:1::/64 2001:db8:4::f:4 tag 7
segment-routing
 srv6
  static-sids
   sid fc00:1:1:fe20::/64 locator fast behavior uDT6 vrf red
  exit
 exit
exit
"""

BFDD = """\
bfd
 profile slow
  detect-multiplier 5
  transmit-interval 1000
  receive-interval 1000
 exit
 peer 2001:db8:1::{peer}
  profile slow
 exit
exit
"""

BACKBONE = """\
interface {interface}
 ipv6 ospf6 bfd
 ipv6 ospf6 bfd profile slow
 ipv6 ospf6 authentication keychain keys
exit
"""

OSPF6D = """\
interface r1-r2
 ipv6 ospf6 ifmtu 1400
 ipv6 ospf6 mtu-ignore
 ipv6 ospf6 priority 5
 ipv6 ospf6 transmit-delay 2
 ipv6 ospf6 advertise prefix-list all
 ipv6 ospf6 graceful-restart hello-delay 5
 ipv6 ospf6 srlg 7
 ipv6 ospf6 fast-reroute ti-lfa
exit
interface r1-n8
 ipv6 ospf6 p2p-p2mp connected-prefixes include
exit
router ospf6
 auto-cost reference-bandwidth 400000
 maximum-paths 8
 distance 100
 distance ospf6 external 120
 redistribute static metric 5 route-map pass
 default-information originate always metric 7
 aggregation timer 5
 summary-address 2001:db8:a::/48 tag 3
 area 0.0.0.1 range 2001:db8:2::/48 cost 9
 area 0.0.0.1 filter-list prefix all in
 area 0.0.0.1 export-list any
 area 0.0.0.1 import-list any
 area 0.0.0.2 nssa range 2001:db8:c::/48
 graceful-restart grace-period 60
 graceful-restart helper enable
 no ospf6 send-extra-data zebra
 segment-routing srv6
  locator fast algorithm 128
  locator long
  microloop-avoidance
 exit
 segment-routing mpls
  prefix 2001:db8::1/128 index 1
  advertise-uninstalled-sids
 exit
 flex-algo 128
  advertise-definition
  affinity include-any red
 exit
exit
"""

BGPD = """\
router bgp 65000
 bgp router-id {own}.{own}.{own}.{own}
 no bgp default ipv4-unicast
 no bgp network import-check
 bgp graceful-restart
 bgp route-map delay-timer 1
 bgp bestpath as-path multipath-relax
 neighbor core peer-group
 neighbor core remote-as internal
 neighbor core update-source lo
 neighbor core capability extended-nexthop
 neighbor core timers connect 1
 neighbor 2001:db8::{peer} peer-group core
 neighbor 2001:db8::{peer} bfd
 neighbor 2001:db8::{peer} bfd profile slow
 segment-routing srv6
  locator main
 exit
 address-family ipv6 unicast
  network 2001:db8:d:{own}::/64
  redistribute static
  maximum-paths ibgp 4
  neighbor core activate
  neighbor core next-hop-self
  neighbor core route-map pass in
 exit-address-family
 address-family ipv4 vpn
  neighbor core activate
 exit-address-family
 address-family ipv6 vpn
  neighbor core activate
 exit-address-family
exit
router bgp 65000 vrf red
 bgp router-id {own}.{own}.{own}.{own}
 no bgp network import-check
 sid vpn per-vrf export auto
 address-family ipv4 unicast
  network 10.{own}.0.0/16
  rd vpn export 65000:{own}
  rt vpn both 65000:100
  nexthop vpn export 2001:db8::{own}
  export vpn
  import vpn
 exit-address-family
 address-family ipv6 unicast
  network 2001:db8:e:{own}::/64
  rd vpn export 65000:{own}
  rt vpn both 65000:100
  route-map vpn import pass
  route-map vpn export pass
  export vpn
  import vpn
 exit-address-family
exit
"""


def _of_both(own, peer):
    text = POLICY + BFDD + BACKBONE
    return text.format(own=own, peer=peer, interface=f"r{own}-r{peer}")


R1 = _of_both(1, 2) + ZEBRA + STATICD + OSPF6D
R2 = _of_both(2, 1) + "interface r2-r1\n ipv6 ospf6 mtu-ignore\nexit\n"
R1_BGP, R2_BGP = BGPD.format(own=1, peer=2), BGPD.format(own=2, peer=1)
