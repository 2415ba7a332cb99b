"""The Python that goes into the page, and the licences of all that is in it."""

import io
import zipfile
from importlib.metadata import Distribution, PackageNotFoundError, distribution
from pathlib import Path
from typing import NamedTuple

from ...files import golden_path
from .runtime import VERSION

PACKAGE = Path(__file__).parent.parent.parent
STATIC = PACKAGE / "web" / "static"
NOT_NEEDED = ("cli", "web/building", "web/static", "golden")
EXCEL = ("openpyxl", "et_xmlfile", "xlrd", "odfpy", "defusedxml", "xlsxwriter")
FOLDERS = {"odfpy": "odf"}  # the other libraries are in folders of their own names
NOTICE = f"""This page holds, unchanged:

Pyodide {VERSION} (Mozilla Public License 2.0), whose source is at github.com/pyodide/pyodide.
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
            is_needed = prefix or not name.startswith(tuple(f"{n}/" for n in NOT_NEEDED))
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
