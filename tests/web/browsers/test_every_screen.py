"""Every screen, series and example in Chromium: no error, no jargon, and nothing for axe-core."""

import pytest
from browser import go_to, wait_until_idle
from page_user import JARGON
from support import needs

from basic_port.reader.sources import catalogue
from basic_port.reproduce.contents import passages
from basic_port.reproduce.exercises import EXERCISES

pytestmark = [needs("chromium"), needs("npm")]

SCREENS = [
    *("#", "#book", "#book/errata", "#book/2.3.4", "#book/2.1.6.7"),
    *("#steps", "#steps/st15/traditional/3", "#steps/st15/improved/4", "#steps/st16/winters"),
    *("#steps/st16/auto/2", "#steps/problem-2.3.4/traditional", "#steps/mine"),
    *("#explore/mine", "#explore/st16", "#explore/problem-2.3.4?method=shiskin"),
    *(f"#explore/st12?view={view}" for view in ("charts", "diagnose", "compare")),
    *("#practise", "#practise/traditional/5", "#practise/winters/1", "#practise/holt/result"),
    "#practise/linear/3/drill",
]
CONTENTS = [
    *(f"#explore/{name}" for name in catalogue()),
    *(f"#book/{passage.name}" for passage in passages()),
    *(f"#book/exercise-{exercise.number}" for exercise in EXERCISES),
]
VIOLATIONS = """async (checksContrast) => {
  const rules = { "color-contrast": { enabled: checksContrast } };
  const { violations } = await axe.run({ rules, resultTypes: ["violations"] });
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`);
}"""


@pytest.fixture(scope="module")
def axe(npm_file):
    return npm_file("axe-core@4.14.1", "axe.min.js")


def faults_of(page, checks_contrast=True, may_have_error=False):
    """Return all that is wrong with the screen on show."""
    faults = page.evaluate(VIOLATIONS, checks_contrast)
    faults += [match[0] for match in JARGON.finditer(page.inner_text("#app"))]
    if page.get_attribute("body", "data-state") != "ready":
        faults.append(page.text_content("#failure"))
    if not may_have_error:
        faults += page.locator(".notice.error").all_text_contents()
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        faults.append("the page scrolls sideways")
    return faults


@pytest.mark.parametrize(
    "settings",
    [{"locale": "en-GB"}, {"locale": "es-MX", "color_scheme": "dark", "width": 390}],
    ids=["English on a laptop", "Spanish on a dark phone"],
)
def test_no_screen_has_a_fault(visit, axe, settings):
    page = visit(script=axe, **settings)
    assert page.get_attribute("html", "lang") == settings["locale"][:2]
    faults = {address: faults_of(go_to(page, address)) for address in SCREENS}
    # These screens reuse the colours of the others, and checking contrast is most of axe's time.
    faults |= {address: faults_of(go_to(page, address), False) for address in CONTENTS}

    go_to(page, "#explore/mine").fill("[name=pasted]", "a,b\n1,2\n3,x\n5,6\n4,8")
    page.locator("[name=pasted]").blur()
    faults["a question"] = faults_of(wait_until_idle(page))
    page.locator(".notice button").last.click()
    faults["a bad cell"] = faults_of(wait_until_idle(page), may_have_error=True)
    go_to(page, "#practise/traditional/1").fill("[name='m1.4']", "1")
    for _ in range(3):
        page.click("[data-action=hint]")
        wait_until_idle(page)
    faults["hints"] = faults_of(page, may_have_error=True)
    go_to(page, "#teach").click("[data-action=sample]")
    lab = "#" + wait_until_idle(page).url.partition("#")[2].removesuffix("/mark")
    steps = [f"{lab}/{step}" for step in ("class", "design", "hand-out", "mark", "mark/elena")]
    faults |= {
        address: faults_of(go_to(page, address))
        for address in [*steps, "#teach/new/design", "#teach"]
    }
    assert {screen: own for screen, own in faults.items() if own} == {}
