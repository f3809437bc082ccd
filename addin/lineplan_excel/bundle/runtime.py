"""python.org's embeddable Python for 64-bit Windows."""

import hashlib
import http.client
import io
import re
import urllib.request
import zipfile
from pathlib import Path

from lineplan.internal import Text
from lineplan_excel.cells.grid import Refusal

URL = "https://www.python.org/ftp/python/3.12.10/python-3.12.10-embed-amd64.zip"
SHA256 = "4acbed6dd1c744b0376e3b1cf57ce906f9dc9e95e68824584c8099a63025a3c3"
_OLDEST_MINOR = 11
_AMD64_HEADER = b"PE\0\0\x64\x86"


def download() -> bytes:
    try:
        with urllib.request.urlopen(URL, timeout=60) as response:
            data = response.read()
    except (OSError, http.client.HTTPException) as failure:
        text = Text(
            "{url} could not be downloaded ({reason}). Fetch it another way, and name it with --python.",
            url=URL,
            reason=str(failure),
        )
        raise Refusal(text) from failure
    if hashlib.sha256(data).hexdigest() != SHA256:
        text = Text(
            "What came from {url} does not have the expected SHA-256, so it was not used. A proxy may have changed it.",
            url=URL,
        )
        raise Refusal(text)
    return data


def unpack(given: Path | None, folder: Path) -> str:
    """Put the given Python, or else python.org's, in the folder. Returns its version, such as 3.12."""
    unfit = Refusal(
        Text(
            "{file} is not the zip of an embeddable Python, 3.11 or later, for 64-bit Windows. This one is: {url}",
            file=str(given),
            url=URL,
        )
    )
    try:
        archive = zipfile.ZipFile(given or io.BytesIO(download()))
    except (OSError, zipfile.BadZipFile) as failure:
        raise unfit from failure
    with archive:
        names = archive.namelist()
        minors = [int(match[1]) for name in names if (match := re.fullmatch(r"python3(\d+)\._pth", name))]
        if len(minors) != 1 or minors[0] < _OLDEST_MINOR or "python.exe" not in names or archive.testzip():
            raise unfit
        if not _is_amd64(archive.read("python.exe")):
            raise unfit
        archive.extractall(folder)
    return f"3.{minors[0]}"


def _is_amd64(program: bytes) -> bool:
    return program.startswith(_AMD64_HEADER, int.from_bytes(program[0x3C:0x40], "little"))


def set_module_path(folder: Path, packages: Path) -> None:
    """Fix where this Python finds modules.

    `site` stays off, as it would bring in the packages of the user's other Pythons. So the folders that
    packages name in .pth files are written out here.
    """
    (file,) = folder.glob("python3*._pth")
    lines = [line.strip() for each in sorted(packages.glob("*.pth")) for line in each.read_text("utf-8").splitlines()]
    inside = str(packages.relative_to(folder)).replace("/", "\\")
    named = [f"{inside}\\{line}" for line in lines if line and not line.startswith(("#", "import "))]
    file.write_text("\n".join([f"{file.stem}.zip", ".", inside, *named, ""]), "utf-8", newline="\r\n")
