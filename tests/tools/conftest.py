# SPDX-License-Identifier: GPL-2.0-or-later
import shutil

import pytest
from archive import Archive
from project import TOP, Project, run


@pytest.fixture(scope="session")
def build_system(tmp_path_factory):
    directory = tmp_path_factory.mktemp("build-system")
    shutil.copy(TOP / "configure.ac", directory)
    shutil.copy(TOP / "Makefile.am", directory)
    shutil.copytree(TOP / "tools", directory / "tools")
    run("autoreconf", "--install", directory)
    return directory


@pytest.fixture
def project(build_system, tmp_path):
    return Project(build_system, tmp_path)


@pytest.fixture
def archive(project, tmp_path):
    return Archive(project, tmp_path / "archive")
