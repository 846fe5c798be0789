"""What a spreadsheet program makes of a file, by way of LibreOffice."""

import subprocess
import tempfile
from pathlib import Path

from tests.support.needs import program


def convert(path, suffix):
    """Load, recalculate and save the file in another folder beside it."""
    folder = path.parent / "libreoffice"
    with tempfile.TemporaryDirectory() as profile:
        options = ["--headless", f"-env:UserInstallation={Path(profile).as_uri()}"]
        command = [program("soffice"), *options, "--convert-to", suffix, "--outdir", folder, path]
        subprocess.run(command, check=True, capture_output=True, timeout=180)
    return folder / f"{path.stem}.{suffix}"


def printed_pages(path):
    command = [program("pdftotext"), "-layout", convert(path, "pdf"), "-"]
    return subprocess.run(command, check=True, capture_output=True).stdout.decode().split("\f")[:-1]
