"""Explore's two views that help to choose a method: the diagnosis, and the comparison."""

from functools import lru_cache
from typing import Any

from ..analysis.comparison import (
    DEFAULT_CANDIDATES,
    Candidate,
    Comparison,
    compare,
    comparison_page,
)
from ..analysis.diagnosis import finding_blocks
from ..messages import Text
from ..methods.registry import options_of
from ..output.page import PageTable, step_blocks
from .blocks import block_tags
from .fitting import (
    Plan,
    Source,
    as_settings,
    diagnosis_of,
    explore_address,
    parse_setting,
    reading_settings,
    request_of,
    series_of,
)
from .markup import Tag, fold, labelled, link, tag, text_box
from .names import method_name, option_label
from .visit import Visit

CANDIDATES = {candidate.name: candidate for candidate in DEFAULT_CANDIDATES}


def _link_to(
    visit: Visit,
    plan: Plan,
    candidate: Candidate,
    label: str,
    period: int | None = None,
    style: str = "",
) -> Tag:
    """Return a link to a candidate's fit, with its parameters tuned as they were for judging it."""
    tuned = {
        name: "" for name in ("alpha", "beta", "gamma") if name in options_of(candidate.method)
    }
    query = (
        reading_settings(visit.address.query)
        | tuned
        | as_settings({**candidate.options, "period": period})
    )
    return link(label, explore_address(plan.source.name, candidate.method, query), style)


def diagnosis_view(visit: Visit, plan: Plan) -> list[Any]:
    """Return the advised method, and what the correlogram and the trend curves show."""
    diagnosis = diagnosis_of(plan.source)
    advice = diagnosis._advice
    assert advice is not None
    use = _link_to(visit, plan, advice.candidate, Text("Use this method"), advice.period, "button")
    working = [
        block for step in diagnosis.steps[:1] for block in step_blocks(step, diagnosis.series)
    ]
    return [
        tag("p.verdict", diagnosis.suggestion),
        tag("p", use),
        block_tags(finding_blocks(diagnosis, report=True), "h3"),
        bool(working)
        and fold(
            Text("How the correlogram is calculated"), block_tags(working, "h3"), key="correlogram"
        ),
    ]


def _candidate_name(name: str) -> str:
    """Return the plain name of a compared method. The only one that has options is damped."""
    title = method_name(CANDIDATES[name].method)
    return Text("{method}, damped", method=title) if CANDIDATES[name].options else title


def comparison_view(visit: Visit, plan: Plan) -> list[Any]:
    """Return the methods' ranking by their errors on the last values, each linked to its fit."""
    text = visit.address.query.get("origins", "").strip()
    origins = parse_setting("origins", "whole", text) if text else 1
    comparison = _comparison(plan.source, request_of(plan).holdout, origins)
    page = comparison_page(comparison, report=True, name_of=_candidate_name)
    blocks = list(page.blocks)
    place, ranking = next(each for each in enumerate(blocks) if isinstance(each[1], PageTable))
    assert isinstance(ranking, PageTable)
    links = [
        _link_to(visit, plan, CANDIDATES[score.method], _candidate_name(score.method))
        for score in comparison.ranking
    ]
    blocks[place] = ranking._replace(columns=[links, *ranking.columns[1:]])
    hint = Text(
        "With more than one, the comparison is repeated on the series cut one value shorter each "
        "time, and the errors are pooled."
    )
    return [
        tag("h3", page.title),
        block_tags(blocks, "h3"),
        labelled(
            option_label("origins"),
            text_box("origins", text, placeholder="1", inputmode="numeric"),
            hint,
        ),
    ]


@lru_cache(maxsize=1)
def _comparison(source: Source, holdout: int | None, origins: int) -> Comparison:
    return compare(series_of(source), holdout, DEFAULT_CANDIDATES, None, origins, source.progress)
