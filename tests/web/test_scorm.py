"""The practice screen inside a learning platform, with no browser, and the package's files."""

import io
import zipfile
from xml.etree import ElementTree

import pytest
from page_user import PageUser

from basic_port.lab.designs import LAB_METHODS
from basic_port.web.scorm import scorm_package


def student(method="linear", **course):
    return PageUser(course={"method": method, "student": "ana", "is_recording": True, **course})


def data_of(user):
    return [each["text"] for each in user.elements("tr")]


def do_products(user):
    """Answer the straight line's first step, which is t·x, from the table on the screen."""
    for row in data_of(user)[1:]:
        t, _year, x = row.split()[:3]
        user.fill(f"product.{t}", str(int(t) * int(x)))
    return user


def test_the_data_follow_from_the_students_id():
    assert data_of(student()) == data_of(student()) != data_of(student(student="luis"))


def test_the_work_comes_back_from_the_suspend_data_and_the_best_score_stands():
    assert student().reply["course"]["score"] is None
    report = do_products(student()).reply["course"]
    assert report["score"] == pytest.approx(100 / 6, abs=0.005) and not report["isComplete"]
    user = student(saved=report["saved"])
    assert "Score: 1 of 6" in user.text
    user.press("New exercise").press("Yes")
    assert "Score: 0 of 6" in user.text and data_of(user) != data_of(student())
    assert user.reply["course"]["score"] == report["score"]
    assert data_of(student(saved=user.reply["course"]["saved"])) == data_of(user)
    assert student(saved="damaged", score=50).reply["course"]["score"] == 50


def test_a_revealed_step_earns_nothing_even_after_coming_back():
    user = student().press("Hint").press("Hint").press("Show a worked row")
    assert do_products(student(saved=user.reply["course"]["saved"])).reply["course"]["score"] == 0


@pytest.mark.parametrize("method", LAB_METHODS)
def test_the_suspend_data_fit_the_standard_whatever_is_typed(method):
    user = student(method)
    while not user.address.endswith("/result"):
        user.press("Hint").press("Hint").press("Show a worked row")
        for box in user.elements("input"):
            user.fill(
                box["name"], "-1.2345678901234567e-100" if box["name"][-1] > "4" else "é" * 99
            )
        user.press("Next")
    report = user.reply["course"]
    assert len(report["saved"]) <= 4096 and report["saved"].isascii() and report["isComplete"]


def test_the_package_shows_only_its_exercise_and_says_when_nothing_is_recorded():
    assert student().go("#steps/st15").address == "#practise/linear/1"
    assert "Nothing is being recorded" not in student().text
    assert "Nothing is being recorded" in student(is_recording=False).text


def test_the_manifest_names_the_page_as_a_sco():
    package = zipfile.ZipFile(io.BytesIO(scorm_package("<html><head></head>", "holt", "es")))
    manifest = ElementTree.fromstring(package.read("imsmanifest.xml"))
    resource = manifest.find(".//{*}resource")
    assert resource.get("{http://www.adlnet.org/xsd/adlcp_rootv1p2}scormtype") == "sco"
    assert manifest.find(".//{*}item").get("identifierref") == resource.get("identifier")
    assert 'content="holt"' in package.read(resource.get("href")).decode()
    assert manifest.findtext(".//{*}title") == "Método de Holt"


@pytest.mark.parametrize(
    ("line", "words"),
    [("--scorm dummies", "must be one of"), ("--scorm holt --out a.html", ".zip")],
)
def test_the_command_refuses_before_it_builds(run, monkeypatch, line, words):
    monkeypatch.setenv("PATH", "")
    assert words in run(f"web {line}").err
