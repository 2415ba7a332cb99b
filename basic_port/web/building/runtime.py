"""Pyodide, from its npm package or from a folder, checked against the pinned version."""

import hashlib
import io
import shutil
import subprocess
import tarfile
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO

from ...messages import InputError

VERSION = "0.29.5"  # with Python 3.13
PACKAGE = f"pyodide@{VERSION}"
SHA256 = {
    "pyodide.js": "7f832a350240263d9946a9c3c877f7bcdab6c37d6dc65f72cd3be5905dca62dd",
    "pyodide.asm.js": "356c42f69e1695397e9d8670bd3c2e678248cde76e18bdae1731e848537b47d7",
    "pyodide.asm.wasm": "54309a5a2cfd757b1f0fdbc9093c92503f7b341500110329d932487183912718",
    "python_stdlib.zip": "831fd1e535084b972f87c6a35275de3d236efd5166f5e77ce89497710635e73c",
    "pyodide-lock.json": "14d2c2dba101277999e17135e653d8f15389ad1437f53eae213bf0c3cdff723d",
}
MAX_BYTES = 20_000_000  # of one of them
SECONDS = 300


def pyodide_files(place: Path | None) -> dict[str, bytes]:
    """The files that the page needs. `place` has the package, packed or not; None asks npm."""
    if place is None:
        with tempfile.TemporaryDirectory() as scratch:
            return pyodide_files(_fetched(Path(scratch)))
    packed = place if place.is_file() else place / f"pyodide-{VERSION}.tgz"
    try:
        if packed.is_file():
            with tarfile.open(packed) as archive:
                return _checked(lambda name: archive.extractfile(f"package/{name}"), place)
        folders = (place, place / "package", place / "node_modules" / "pyodide")
        folder = next((each for each in folders if (each / "pyodide.js").is_file()), place)
        return _checked(lambda name: (folder / name).open("rb"), place)
    except (OSError, KeyError, EOFError, tarfile.TarError, zlib.error):
        raise InputError(
            "{path} does not hold Pyodide: put there the file that `npm pack {package}` writes",
            path=place,
            package=PACKAGE,
        ) from None


def _checked(opened: Callable[[str], IO[bytes] | None], place: Path) -> dict[str, bytes]:
    files = {}
    for name, digest in SHA256.items():
        with opened(name) or io.BytesIO() as file:
            files[name] = file.read(MAX_BYTES)
        if hashlib.sha256(files[name]).hexdigest() != digest:
            raise InputError(
                "{name} in {path} is not that of {package}: it is damaged, or of another version",
                name=name,
                path=place,
                package=PACKAGE,
            )
    return files


def _fetched(folder: Path) -> Path:
    npm = shutil.which("npm")
    if npm is None:
        raise InputError(
            "building the page needs npm: install Node.js, which brings it. Or run `npm pack "
            "{package}` elsewhere, and give that folder as --pyodide",
            package=PACKAGE,
        )
    try:
        command = [npm, "pack", PACKAGE, "--ignore-scripts", "--loglevel=error"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=SECONDS)
    except (OSError, subprocess.SubprocessError) as error:
        said = (getattr(error, "stderr", None) or b"").decode("utf-8", "replace")
        raise InputError(
            "npm could not fetch {package} ({reason}). With no network, give --pyodide DIR",
            package=PACKAGE,
            reason=" ".join(said.split())[:200] or type(error).__name__,
        ) from None
    return folder
