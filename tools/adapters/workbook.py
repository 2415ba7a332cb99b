"""The workbook of `fit --report FILE.xlsx`, as an implementation for the conformance kit.

It pastes each request's series into the workbook, has LibreOffice calculate it, and copies the
named results into a flat file of answers. Needs openpyxl and soffice.

    basic-port fit st15 --report book.xlsx
    basic-port conform --requests requests.csv
    python tools/adapters/workbook.py book.xlsx requests.csv answers.csv
    basic-port conform --answers answers.csv
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

from openpyxl import Workbook, load_workbook

# For each op that starts from a series, the workbook's name for each of its outputs.
OUTPUTS = {
    "1000": {"averages": "traditional.m1"},
    "8000": {"averages": "shiskin.centred"},
    **{
        op: {"a": f"{op}.a", "b": f"{op}.b", "c": f"{op}.final_c", "sse": f"{op}.sse"}
        for op in ("traditional", "improved", "shiskin")
    },
}
Data = tuple[int, tuple[float, ...]]  # a period and a series


def cells_of(book: Workbook, name: str) -> list:
    """The cells of a named range, from the top down."""
    tab, place = next(book.defined_names[name].destinations)
    found = book[tab][place]
    return [row[0] for row in found] if isinstance(found, tuple) else [found]


def paste(template: Path, data: Data, path: Path) -> Path:
    """Do as a student would. openpyxl drops the stored values, so all must be calculated."""
    book, (period, x) = load_workbook(template), data
    cells_of(book, "L")[0].value = period
    for i, cell in enumerate(cells_of(book, "values")):
        cell.value = x[i] if i < len(x) else None
    book.save(path)
    return path


def calculated(paths: list[Path], folder: Path, suffix: str = "xlsx") -> list[Path]:
    """The workbooks as LibreOffice saves them."""
    profile = f"-env:UserInstallation={(folder / 'profile').absolute().as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder]
    for start in range(0, len(paths), 100):
        subprocess.run([*command, *paths[start : start + 100]], check=True, capture_output=True)
    return [folder / f"{path.stem}.{suffix}" for path in paths]


def requested(path: Path) -> dict[tuple[str, str], Data]:
    """The data of each request that the workbook can answer, by id and op."""
    inputs: dict[tuple[str, str], dict[str, list[float]]] = {}
    for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
        if row["op"] in OUTPUTS:
            name = "period" if row["name"] == "width" else row["name"]
            inputs.setdefault((row["id"], row["op"]), {}).setdefault(name, []).append(
                float(row["value"])
            )
    return {case: (int(i["period"][0]), tuple(i.get("x", ()))) for case, i in inputs.items()}


def main(template: Path, requests: Path, answers: Path) -> None:
    """One copy of the workbook for each series."""
    cases, rows = requested(requests), [["id", "op", "name", "index", "value"]]
    series = list(dict.fromkeys(cases.values()))
    with tempfile.TemporaryDirectory() as folder:
        pasted = [paste(template, data, Path(folder, f"{i}.xlsx")) for i, data in enumerate(series)]
        done = calculated(pasted, Path(folder, "calculated"))
        books = {data: load_workbook(path, data_only=True) for data, path in zip(series, done)}
    for (case, op), data in cases.items():
        for output, name in OUTPUTS[op].items():
            cells = cells_of(books[data], name)
            values = [cell.value for cell in cells if cell.value not in (None, "")]
            rows += [
                [case, op, output, i if len(cells) > 1 else "", v] for i, v in enumerate(values, 1)
            ]
    with answers.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
