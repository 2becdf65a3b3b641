"""The Dockerfile, built by buildah on a stand-in for its base image, so that no engine or registry is needed."""

import json
import os
import platform
import shutil
from pathlib import Path

import pytest

from tests.builder import report, simplified, tox
from tests.support import PROJECT, commit, must, run, use_lfs

CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"


def debian_mirror(release):
    targets = ("indextargets", "--no-release-info", "--format=$(REPO_URI)", f"Release: {release}")
    return must("apt-get", *targets).splitlines()[0]


@pytest.fixture(scope="module")
def buildah(tmp_path_factory):
    top = tmp_path_factory.mktemp("image")
    command = ("env", "BUILDAH_ISOLATION=chroot", "buildah", "--storage-driver=vfs", f"--root={top}/images")
    command += (f"--runroot={top}/run",)
    release = platform.freedesktop_os_release()["VERSION_CODENAME"]
    must("debootstrap", "--variant=minbase", "--include=python3-venv", release, top / "base", debian_mirror(release))
    must("chroot", top / "base", "apt-get", "clean")
    base = must(*command, "from", "scratch")
    must(*command, "add", base, top / "base", "/")
    must(*command, "config", "--env=PIP_CERT=/run/host.crt", "--env=PATH=/usr/local/bin:/usr/sbin:/usr/bin", base)
    must(*command, "commit", "--rm", base, "stand-in")
    options = ("--pull-never", "--build-arg=BASE_IMAGE=stand-in", f"--volume={CERTIFICATES}:/run/host.crt:ro")
    must(*command, "build", *options, "--tag=trc-hooks", PROJECT)
    must(*command, "from", "--pull-never", "--name=job", "trc-hooks")
    yield command
    shutil.rmtree(top)


def inside(buildah, folder, *command, at="/work", **variables):
    settings = (f"--env={name}={value}" for name, value in variables.items())
    mount = (f"--volume={Path(folder).resolve()}:{at}", f"--workingdir={at}")
    return run(*buildah, "run", *mount, *settings, "job", "--", *command)


def settings_of(buildah):
    return json.loads(must(*buildah, "inspect", "--type=image", "trc-hooks"))["OCIv1"]["config"]


@pytest.mark.parametrize(
    ("example", "code", "said"),
    [("passing", 0, "PASS: 2"), ("failing", 1, "REJECT: 1"), ("study-folder", 1, "1 study folder")],
)
def test_its_default_command_checks_a_mounted_folder(buildah, example, code, said):
    settings = settings_of(buildah)
    folder = shutil.copytree(PROJECT / "examples" / example, example)
    must("chmod", "-R", "a+rX", folder)
    done = inside(buildah, folder, *settings["Cmd"], at=settings["WorkingDir"])
    assert done.returncode == code and said in done.stdout, done.stdout


def test_it_suits_a_gitlab_job(buildah):
    assert not settings_of(buildah).get("Entrypoint")
    done = inside(buildah, ".", "sh", "-c", "git lfs version | grep -q git-lfs && id -u")
    assert done.stdout.split()[-1] == "1000"


def test_it_trusts_only_the_workspace(buildah, app):
    use_lfs()
    app.add(tox(report(), simplified()))
    commit()
    must("chmod", "-R", "a+rX", ".")
    assert os.geteuid() != 1000
    check = ("trc-hooks", "check", "--ci")
    assert "PASS: 1" in inside(buildah, ".", *check).stdout
    assert "PASS: 1" in inside(buildah, ".", *check, at="/builds/a", CI_PROJECT_DIR="/builds/a").stdout
    assert "dubious ownership" in inside(buildah, ".", *check, at="/builds/b", CI_PROJECT_DIR="/builds/a").stdout
