# SPDX-License-Identifier: GPL-2.0-or-later
"""The packages of `make deb`, in a system that has nothing else of ours."""

import re
import textwrap

from project import BUILDDIR, TOP, run
from roots import HERE, INSTALL, as_root

DAEMONS = """
    babeld bfdd bgpd eigrpd fabricd isisd ldpd mgmtd nhrpd ospf6d ospfd pathd pbrd pim6d
    pimd ripd ripngd staticd vrrpd watchfrr zebra
""".split()

EXISTING = """\
ipv6 route 2001:db8:9::/48 blackhole
interface lo
 ipv6 address 2001:db8::1/128
 ipv6 ospf6 area 0
router bgp 65000
 neighbor 192.0.2.1 remote-as 65001
router ospf6
 ospf6 router-id 10.0.0.1
 redistribute static
"""


def test_they_have_debians_daemons_services_and_users(installed):
    for daemon in DAEMONS:
        assert "version 10." in installed.run(f"/usr/lib/frr/{daemon} --version")
    assert installed.run("id -nG frr").split() == ["frr", "frrvty"]
    assert installed.run("stat -c %U:%a /etc/frr/frr.conf") == "frr:640\n"
    installed.run(
        """
        test -e /etc/systemd/system/multi-user.target.wants/frr.service
        ls /lib/systemd/system/frr@.service /etc/pam.d/frr /etc/logrotate.d/frr
        ls /usr/share/yang/frr-ospf6-sr.yang /usr/share/doc/frr/ospf6-sr/index.rst
        ls /usr/lib/*/wireshark/plugins/ospf6-sr.lua
        /usr/lib/frr/frr-reload.py --help
        """
    )


def test_two_routers_follow_the_quick_start(installed):
    page = (TOP / "doc/quick-start.rst").read_text()
    first = textwrap.dedent(re.search(r"block:: frr\n((?:\n| .*\n)+)", page)[1])
    second = re.sub(r"(db8::|fc00:0:|10\.0\.0\.)1", r"\g<1>2", first)
    for name, config in (("r1", first), ("r2", second)):
        installed.write(f"/etc/frr/{name}/frr.conf", config)
        installed.run(
            f"""
            cd /etc/frr && cp daemons vtysh.conf {name} && chown -R frr:frr {name}
            sed -i 's/^ospf6d=no/ospf6d=yes/' {name}/daemons
            """
        )
    installed.put(HERE / "two-routers", "/two-routers")

    lab = (HERE / "in-root", "--net", installed.path, "/two-routers")
    output = as_root(TOP / "tools/guest", "--if-needed", *lab).stdout

    assert "3 packets transmitted, 3 received" in output
    assert len(re.findall(r"(?m)^frr +(ospf6d|zebra)\r?$", output)) == 4


def test_they_replace_our_packages_that_sort_above_debians(installed):
    root = installed.copy("outranked")
    query = "dpkg-query -W -f '${Version}' frr"
    version = root.run(query)
    higher = version.partition("-")[0] + "+srv6.0.1.0"
    root.run(f"sed -i 's/{version}/{higher}/' /var/lib/dpkg/status")
    root.write("/etc/frr/frr.conf", EXISTING)
    assert root.run(query) == higher

    root.online(f"{INSTALL} --allow-downgrades /packages/*.deb")

    assert root.run(query) == version
    assert root.run("cat /etc/frr/frr.conf") == EXISTING


def test_they_have_the_debian_patches_that_their_version_names(installed):
    version = installed.run("dpkg-query -W -f '${Version}' frr")
    frr = BUILDDIR / "build/frr"
    base = run("git", "log", "-1", "--format=%s", "pristine", cwd=frr)
    *title, revision = base.stdout.split()

    suffix = "-0~srv6." if title == ["FRR"] else "+custom.srv6."
    assert version.startswith(revision + suffix)


def test_they_replace_debians_and_keep_its_configuration(bare, packages):
    root = bare.copy("upgraded")
    root.put(packages, "/packages")
    root.online(f"{INSTALL} frr frr-pythontools")
    root.write("/etc/frr/frr.conf", EXISTING)
    root.run(r"sed -i -E 's/^(bgpd|ospf6d)=no/\1=yes/' /etc/frr/daemons")
    files = "cd /etc/frr; cat daemons frr.conf vtysh.conf"
    before = root.run(files)

    root.online(f"{INSTALL} /packages/frr_*.deb /packages/frr-pythontools_*.deb")

    assert root.run(files) == before
    running = root.run(
        """
        ip link set lo up
        /usr/lib/frr/frrinit.sh start
        echo ' segment-routing srv6' >>/etc/frr/frr.conf
        /usr/lib/frr/frrinit.sh reload
        vtysh -c 'show running-config'
        """
    )
    for line in [*EXISTING.splitlines(), " segment-routing srv6"]:
        assert line in running.splitlines(), running

    root.online("apt-get purge -y frr frr-pythontools")
    assert root.run("find /etc/frr /usr/lib/frr ! -name '*.sav' -type f || true") == ""
