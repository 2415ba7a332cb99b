"""An invented class with its answer sheets, on which a teacher can try the marking."""

from .answer_sheets import answer_sheet_rows
from .assignment import Assignment
from .attempts import NO_MISTAKE, Mistake, usual_mistakes
from .folder import Lab, csv_text, zip_bytes
from .quiz import RoundingChain
from .students import Student

# Ana and Bruno are right. Carla makes a usual mistake throughout, and Diego mistypes one answer.
# Elena copies Ana's answers, and Fermín hands in nothing.
ANA, BRUNO, CARLA, DIEGO, ELENA, FERMIN = SAMPLE_STUDENTS = [
    Student(name.lower().replace("í", "i"), name)
    for name in ("Ana", "Bruno", "Carla", "Diego", "Elena", "Fermín")
]


def sample_submissions(lab: Lab) -> bytes:
    """Return a zip of the answer sheets of a lab that was made for SAMPLE_STUDENTS."""
    answers = {student: _answers(lab.assignments[student]) for student in (ANA, BRUNO, DIEGO)}
    answers[DIEGO][1] += 10
    answers[ELENA] = answers[ANA]
    carlas = lab.assignments[CARLA]
    mistaken = (_answers(carlas, mistake) for mistake in usual_mistakes(carlas.tasks))
    answers[CARLA] = next((each for each in mistaken if each != _answers(carlas)), _answers(carlas))
    sheets = {}
    for student, values in answers.items():
        header, *rows = answer_sheet_rows(lab.code, student.id, lab.assignments[student], False)
        filled = [[*row[:-1], value] for row, value in zip(rows, values)]
        sheets[f"{student.id}.csv"] = csv_text([header, *filled], lab)
    return zip_bytes(sheets)


def _answers(assignment: Assignment, mistake: Mistake = NO_MISTAKE) -> list[float]:
    """Return every answer, in the sheet's order, of a student who makes a mistake or none."""
    chain = RoundingChain(mistake)
    return [
        float(task.written(chain.result(cell).centre))
        for task in assignment.tasks
        for cell in task.cells
    ]
