"""Take a class through a lab on each platform, and time the product's part of it.

The students fill their workbooks with formulas, and LibreOffice calculates them. The platforms'
files are built here, after their source code. Needs basic-port with its excel extra, and soffice.
The argument is the size of the class.
"""

import csv
import io
import json
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from adapters.workbook import calculated
from students import filled_workbook

FIRST = ("Ana", "Luis", "María José", "Iñaki", "Eva", "Joan", "Sara", "Omar", "Lucía", "Pau")
LAST = ("Pérez", "Gil", "de la Fuente", "O'Neill", "Núñez", "Col·lell", "Ruiz", "Soto", "Vidal")


def person(number: int) -> tuple[str, str, str]:
    """An invented first name, last name and address. Beyond 90, names repeat."""
    return FIRST[number % 10], LAST[number % 9], f"s{number}@example.edu"


def moodle_export(count: int) -> list[list[object]]:
    """The grading worksheet, in Spanish."""
    header = "Identificador,Nombre completo,Dirección de correo,Estado,Calificación,"
    header += "Calificación máxima,Última modificación (calificación)"
    people = enumerate(map(person, range(count)), 700)
    rows = [
        [f"Participante{n}", f"{a} {b}", mail, "", "", "10,00", "-"] for n, (a, b, mail) in people
    ]
    return [header.split(","), *rows]


def canvas_export(count: int) -> list[list[object]]:
    """The gradebook, with its posting row, its points and its test student."""
    people = enumerate(map(person, range(count)), 700)
    return [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Quiz (8)", "Lab 1 (9)"],
        ["", "", "", "", "", "", "Manual Posting"],
        ["    Points Possible", "", "", "", "", "5.00", "10.00"],
        *([f"{b}, {a}", n, "", mail, "A", "4.00", ""] for n, (a, b, mail) in people),
        ["Student, Test", 1, "", "ab12", "A", "", ""],
    ]


def classroom_export(count: int) -> list[list[object]]:
    """The grades, in Spanish."""
    return [
        ["Apellidos", "Nombre", "Dirección de correo electrónico", "Tarea"],
        ["Fecha", "", "", "12 mar"],
        ["Puntos", "", "", 10],
        *([b, a, mail, ""] for a, b, mail in map(person, range(count))),
    ]


def path_in_download(platform: str, number: int) -> str:
    """The name that a platform gives to a student's answers.xlsx."""
    first, last, _ = person(number)
    if platform == "moodle":
        return f"{first} {last}_{700 + number}_assignsubmission_file/answers.xlsx"
    if platform == "canvas":
        name = "".join(filter(str.isalpha, last + first)).lower()
        return f"{name}{'_LATE' * (number % 2)}_{700 + number}_{5000 + number}_answers.xlsx"
    return f"Tarea/{first} {last} - answers({number}).xlsx"


EXPORTS = {"moodle": moodle_export, "canvas": canvas_export, "classroom": classroom_export}


def as_csv(rows: list[list[object]]) -> str:
    """An export's text."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(rows)
    return out.getvalue()


def download(platform: str, lab: Path, folder: Path) -> Path:
    """The platform's zip, after every student has worked their workbook."""
    record = json.loads((lab / "teacher" / "lab.json").read_text(encoding="utf-8"))
    paths = [folder / f"{number}.xlsx" for number in range(len(record["students"]))]
    for path, entry in zip(paths, record["students"]):
        blank = lab / "students" / entry["id"] / "answers.xlsx"
        path.write_bytes(filled_workbook(blank.read_bytes(), entry))
    with zipfile.ZipFile(folder / "download.zip", "w") as archive:
        for number, path in enumerate(calculated(paths, folder / "calculated")):
            archive.write(path, path_in_download(platform, number))
    return folder / "download.zip"


def timed(*words: object) -> tuple[float, dict]:
    """A command's time and its result."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "basic_port", *map(str, words), "--format", "json"]
    result = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return time.perf_counter() - start, result


def main(count: int) -> None:
    """One line for each platform."""
    for platform, export_of in EXPORTS.items():
        with tempfile.TemporaryDirectory() as name:
            export, lab = Path(name, "export.csv"), Path(name, "lab")
            export.write_text(as_csv(export_of(count)), encoding="utf-8")
            making, _ = timed("lab", "new", "--students", export, "--out", lab)
            handed = download(platform, lab, Path(name))
            marking, result = timed("lab", "check", lab, handed, "--gradebook", export)
            full = sum(s["score"] == s["out_of"] and not s["flags"] for s in result["students"])
            print(f"{platform}: new {making:.1f} s, check {marking:.1f} s, {full}/{count} full")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
