"""The code that goes into the web page: Pyodide, this package, the `excel` extra and licences.

Pyodide is Python compiled for browsers. `pyodide_files` gets it from npm or from a folder, and
checks it against the pinned version.
"""

import hashlib
import io
import shutil
import subprocess
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from importlib.metadata import Distribution, PackageNotFoundError, distribution
from pathlib import Path
from typing import IO, NamedTuple

from ..files import golden_path
from ..messages import InputError

PYODIDE_VERSION = "0.29.5"  # with Python 3.13
NPM_PACKAGE = f"pyodide@{PYODIDE_VERSION}"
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
    packed = place if place.is_file() else place / f"pyodide-{PYODIDE_VERSION}.tgz"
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
            package=NPM_PACKAGE,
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
                package=NPM_PACKAGE,
            )
    return files


def _fetched(folder: Path) -> Path:
    npm = shutil.which("npm")
    if npm is None:
        raise InputError(
            "building the page needs npm: install Node.js, which brings it. Or run `npm pack "
            "{package}` elsewhere, and give that folder as --pyodide",
            package=NPM_PACKAGE,
        )
    try:
        command = [npm, "pack", NPM_PACKAGE, "--ignore-scripts", "--loglevel=error"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=SECONDS)
    except (OSError, subprocess.SubprocessError) as error:
        stderr = (getattr(error, "stderr", None) or b"").decode("utf-8", "replace")
        raise InputError(
            "npm could not fetch {package} ({reason}). With no network, give --pyodide DIR",
            package=NPM_PACKAGE,
            reason=" ".join(stderr.split())[:200] or type(error).__name__,
        ) from None
    return folder


PACKAGE = Path(__file__).parent.parent
STATIC = PACKAGE / "web" / "static"
NOT_NEEDED = ("cli/", "web/building.py", "web/bundle.py", "web/static/", "golden/")
EXCEL = ("openpyxl", "et_xmlfile", "xlrd", "odfpy", "defusedxml", "xlsxwriter")
FOLDERS = {"odfpy": "odf"}  # the other libraries are in folders of their own names
NOTICE = f"""This page holds, unchanged:

Pyodide {PYODIDE_VERSION} (Mozilla Public License 2.0), whose source is at
github.com/pyodide/pyodide.
It is built from Python, Emscripten, musl, bzip2, and LLVM's libraries (Apache License 2.0, with
LLVM's exception).

The Python source of basic-port and of any libraries named below. Each file of odfpy says whether
it is under the LGPL 2.1 or the Apache License 2.0."""


class Extra(NamedTuple):
    """The excel extra as it is installed: its code as a zip, its libraries, and those it lacks."""

    archive: bytes
    libraries: list[Distribution]
    lacking: list[str]


def package_files() -> dict[str, str]:
    """This package's code and data by path, laid out as in its wheel."""
    files = {}
    for root, prefix in ((PACKAGE, ""), (Path(golden_path()), "golden/")):
        for path in sorted(root.rglob("*")):
            name = path.relative_to(root).as_posix()
            is_needed = prefix or not name.startswith(NOT_NEEDED)
            if path.suffix in (".py", ".json", ".csv") and is_needed:
                files[f"basic_port/{prefix}{name}"] = path.read_text(encoding="utf-8")
    return files


def excel_extra() -> Extra:
    """They are all pure Python, so the installed files run in the browser as they are."""
    libraries, lacking, out = [], [], io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name in EXCEL:
            if folder := _folder_of(name):
                libraries.append(distribution(name))
                _pack(folder, archive)
            else:
                lacking.append(name)
    return Extra(out.getvalue(), libraries, lacking)


def _folder_of(name: str) -> Path | None:
    try:
        folder = Path(str(distribution(name).locate_file(FOLDERS.get(name, name))))
    except PackageNotFoundError:
        return None
    return folder if folder.is_dir() else None


def _pack(folder: Path, archive: zipfile.ZipFile) -> None:
    # An installer's list of files may be missing, or name some that it never installed.
    for path in sorted(folder.rglob("*.py")):
        name = path.relative_to(folder.parent).as_posix()
        archive.writestr(zipfile.ZipInfo(name), path.read_bytes())


def licences(extra: Extra) -> str:
    """Every licence in full, each under its name."""
    texts = {"basic-port": _own_licence()}
    texts |= {
        path.stem: path.read_text(encoding="utf-8") for path in sorted(STATIC.glob("licences/*"))
    }
    texts |= {
        f"{library.name} {library.version}": _licence_of(library) for library in extra.libraries
    }
    return "\n\n".join([NOTICE, *(f"======== {name}\n\n{text}" for name, text in texts.items())])


def _licence_of(library: Distribution) -> str:
    files = (file for file in library.files or () if file.name.upper().startswith("LICEN"))
    paths = (Path(file.locate()) for file in files)
    texts = (path.read_text(encoding="utf-8") for path in paths if path.is_file())
    return "\n".join(texts) or "See above."


def _own_licence() -> str:
    in_checkout = PACKAGE.parent / "docs" / "LICENSE"
    if in_checkout.is_file():
        return in_checkout.read_text(encoding="utf-8")
    return _licence_of(distribution("basic-port"))
