# SPDX-License-Identifier: GPL-2.0-or-later
import tempfile
from pathlib import Path

import pytest
from project import BUILDDIR, run
from roots import HERE, INSTALL, Root, as_root


@pytest.fixture(scope="session")
def workspace():
    # The guest does not see /tmp.
    directory = Path(tempfile.mkdtemp(prefix="ospf6-release-", dir="/var/tmp"))
    yield directory
    as_root("rm", "--recursive", "--force", "--one-file-system", directory)


@pytest.fixture(scope="session")
def packages():
    run("make", "deb", cwd=BUILDDIR)
    return BUILDDIR / "build/deb"


@pytest.fixture(scope="session")
def bare(workspace):
    root = Root(workspace / "bare")
    as_root(HERE / "bootstrap", root.path)
    root.write("/usr/sbin/policy-rc.d", "#!/bin/sh\nexit 101\n")
    root.online("chmod +x /usr/sbin/policy-rc.d; apt-get update")
    return root


@pytest.fixture(scope="session")
def installed(bare, packages):
    root = bare.copy("installed")
    root.put(packages, "/packages")
    root.online(f"{INSTALL} /packages/*.deb iputils-ping procps")
    return root
