# SPDX-License-Identifier: GPL-2.0-or-later
"""Support for the OSPFv3 segment routing topotests.

What a test imports:

    lab             lab_fixture, which runs a declared topology
    poll            eventually
    makes           the releases of BIRD and of unpatched FRR that can be peers
    lsa, tlv        builders of LSAs, well formed or not, and a TLV splitter

What a test is handed:

    topology        the calls that declare routers, links, hosts and neighbours
    node, router    a running namespace, and one that runs FRR
    peer            a running router of another make: `bird` or `stock_frr`
    neighbor        the handle on a test neighbour
    fake_network    the routers that a test neighbour claims to have behind it
    instance        the bytes of an LSA, with its header fields by name

`config` writes the routers' configurations and `sysctl` the kernel's. The test
neighbour's process is `speaker`, built from `adjacency`, `origination` and `packet`.
`integrity` has its checksums and trailers, and `impairment` its bad links.

The encoders follow the RFC figures and share nothing with ospf6d, so that the
daemon cannot pass by agreeing with itself.
"""
