"""Starts LibreOffice, and connects to it over a private pipe."""

import contextlib
import os
import signal
import subprocess
import sys
import time
import uuid
from pathlib import Path

import pytest

from tests.support.needs import missing, program

_SYSTEM_PYTHON, _SYSTEM_PACKAGES = "/usr/bin/python3", "/usr/lib/python3/dist-packages"


def load_uno():
    if not Path(_SYSTEM_PACKAGES, "uno.py").exists():
        missing("python3-uno is not installed (.ci/run installs it)")
    built_for = subprocess.run(
        [_SYSTEM_PYTHON, "-V"], capture_output=True, text=True
    ).stdout.split()[1]
    if built_for.split(".")[:2] != sys.version.split(".")[:2]:
        skip = missing if sys.version_info[:2] == (3, 11) else pytest.skip  # CI's 3.11 run has it
        skip(f"LibreOffice's bridge is built for Python {built_for}")
    sys.path.append(_SYSTEM_PACKAGES)
    try:
        import uno
    finally:
        sys.path.remove(_SYSTEM_PACKAGES)
    return uno


@contextlib.contextmanager
def running_office(profile):
    uno, pipe = load_uno(), f"backhaul{uuid.uuid4().hex}"
    command = [program("soffice"), "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
    process = subprocess.Popen(
        [*command, f"-env:UserInstallation={profile.as_uri()}"], start_new_session=True
    )
    try:
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        for _ in range(600):
            with contextlib.suppress(uno.getClass("com.sun.star.connection.NoConnectException")):
                context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            time.sleep(0.1)
        yield context.ServiceManager
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def struct(name, **fields):
    value = sys.modules["uno"].createUnoStruct(f"com.sun.star.{name}")
    for field, content in fields.items():
        setattr(value, field, content)
    return value


def properties(**values):
    return tuple(
        struct("beans.PropertyValue", Name=name, Value=value) for name, value in values.items()
    )
