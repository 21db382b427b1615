# SPDX-License-Identifier: GPL-2.0-or-later
"""The Containerfile, on a base image that is made here."""

from project import TOP
from roots import as_root

CHECK = """
    ip link set lo up
    tini -s -- run-frr &
    for second in $(seq 60); do
        vtysh -c 'show ipv6 ospf6 segment-routing srv6' | grep fc00:0:1::/48 && break
        sleep 1
    done
    kill $!
    wait $!
    pgrep ospf6d || echo stopped
"""


def test_the_image_builds_and_runs_a_router_of_the_demo(bare, packages, workspace):
    storage = f"--root={workspace}/images", f"--runroot={workspace}/images-run"

    def buildah(*arguments, alone=()):
        command = (*alone, "buildah", *storage, "--storage-driver=vfs", *arguments)
        return as_root(*command).stdout.strip()

    base = buildah("from", "scratch")
    buildah("add", base, bare.path, "/")
    buildah("commit", "--rm", base, "base")
    buildah(
        *("build", "--isolation=chroot", "--pull-never", "--build-arg=BASE=base"),
        *("--tag=frr-ospf6-srv6", packages),
    )

    output = buildah(
        *("run", "--isolation=chroot"),
        "--cap-add=CAP_NET_ADMIN,CAP_NET_RAW,CAP_SYS_ADMIN",
        f"--volume={TOP}/tools/lab/configs/r1.conf:/etc/frr/frr.conf:ro",
        *(buildah("from", "--pull-never", "frr-ospf6-srv6"), "sh", "-c", CHECK),
        alone=("unshare", "--net", "--mount", "--pid", "--kill-child", "--mount-proc"),
    )

    assert "fc00:0:1::/48" in output and output.endswith("stopped")
