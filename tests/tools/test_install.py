# SPDX-License-Identifier: GPL-2.0-or-later
"""The programs of the real build, in place and installed."""

from project import BUILDDIR, TOP, run


def files(directory):
    return [path for path in directory.rglob("*") if path.is_file()]


def test_install_and_uninstall_honour_destdir(tmp_path):
    run("make", "install", f"DESTDIR={tmp_path}", cwd=BUILDDIR)

    installed = {path.name: path for path in files(tmp_path)}
    assert {"zebra", "mgmtd", "ospf6d", "vtysh", "libfrr.so.0"} <= installed.keys()
    libraries = ":".join({str(path.parent) for path in tmp_path.rglob("lib*.so.*")})
    version = run(installed["ospf6d"], "--version", LD_LIBRARY_PATH=libraries)
    assert "ospf6d version 10." in version.stdout
    dynamic_section = run("readelf", "--dynamic", installed["ospf6d"]).stdout
    assert str(BUILDDIR / "build") not in dynamic_section

    run("make", "uninstall", f"DESTDIR={tmp_path}", cwd=BUILDDIR)
    assert files(tmp_path) == []


def test_daemons_run_in_place_with_a_pathspace():
    script = """
        for daemon in mgmtd zebra ospf6d; do build/bin/$daemon -N r1 -d; done
        build/bin/vtysh -N r1 -c configure -c 'interface lo' \
            -c 'ipv6 address 2001:db8::1/128' -c 'ipv6 ospf6 cost 7' \
            -c 'do show running-config'
    """
    sandbox = TOP / "tools/sandbox"

    result = run(sandbox, "sh", "-ec", script, cwd=BUILDDIR, SRV6_BUILDDIR=BUILDDIR)

    assert "ipv6 address 2001:db8::1/128" in result.stdout
    assert "ipv6 ospf6 cost 7" in result.stdout


def test_a_command_waits_while_mgmtd_configures_a_daemon_that_has_started():
    """zebra has subscribed, but is stopped before it can take its configuration."""
    script = """
        vty() { build/bin/vtysh -d mgmtd "$@"; }
        build/bin/mgmtd -d
        vty -c configure -c 'interface lo' -c 'ipv6 address 2001:db8::1/128'
        kill -STOP $(cat /run/frr/mgmtd.pid)
        build/bin/zebra -d
        sleep 1
        kill -STOP $(cat /run/frr/zebra.pid)
        kill -CONT $(cat /run/frr/mgmtd.pid)
        sleep 1

        (sleep 1; kill -CONT $(cat /run/frr/zebra.pid)) &
        vty -c configure -c 'interface lo' -c 'ipv6 address 2001:db8::2/128'
        vty -c 'show running-config'
    """
    sandbox = TOP / "tools/sandbox"

    result = run(sandbox, "sh", "-ec", script, cwd=BUILDDIR, SRV6_BUILDDIR=BUILDDIR)

    assert "ipv6 address 2001:db8::2/128" in result.stdout
