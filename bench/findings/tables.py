"""The generated text of each model's section."""

import statistics
import tomllib
from collections import Counter
from collections.abc import Mapping

from bench.findings.region import FAILURE, Condition, failing_region, fails
from bench.findings.runs import Results
from bench.findings.studies import ASIDES, SUBJECTS, Study, Subject
from bench.markdown import table

AllResults = Mapping[Study, Results]


def short_key(key: str) -> str:
    """Of keys that move together, the first."""
    return key.split(" & ")[0]


def section(model: str, results: AllResults) -> str:
    subjects = SUBJECTS[model]
    errors = table(
        [
            "method",
            "measure",
            "the paper claims",
            "its cases: mean, worst",
            "wide: mean, 95%, worst",
        ],
        [[*_paper_cells(s, results), _wide_cell(s, results[s.wide])] for s in subjects]
        + [[*_paper_cells(s, results), ""] for s in ASIDES.get(model, ())],
    )
    regions = table(
        [
            "method",
            "errs",
            f"points off by over {FAILURE:.0%}",
            "mostly where",
            "there",
            "elsewhere",
        ],
        [
            [_name(s), _direction(s, results[s.wide]), *_region_cells(s, results[s.wide])]
            for s in subjects
        ],
    )
    ranges = [_range(study, results[study]) for study in dict.fromkeys(s.wide for s in subjects)]
    plot = f"![The error of each approximation of {model}](findings/{model}.svg)"
    return "\n\n".join([errors, *_cases(model), *ranges, regions, plot])


def _link(study: Study) -> str:
    return f"[`{study.name.removeprefix('studies/')}`](../examples/{study.name}.toml)"


def _cases(model: str) -> list[str]:
    subjects = (*SUBJECTS[model], *ASIDES.get(model, ()))
    studies = dict.fromkeys(study for subject in subjects for study in subject.cases)
    return [f"The paper's cases: {', '.join(map(_link, studies))}."] if studies else []


def _percent(error: float, sign: str = "") -> str:
    if abs(error) < 0.0005:
        return "0.0%"
    return f"{100 * error:{sign},.{1 if abs(error) < 0.1 else 0}f}%"


def _name(subject: Subject) -> str:
    return subject.title.replace(subject.method, f"`{subject.method}`", 1)


def _paper_cells(subject: Subject, results: AllResults) -> list[str]:
    cases = [results[study] for study in subject.cases]
    errors = [s.error for case in cases for s in case.scores(subject.method, subject.measure)]
    cell = "no cases"
    if len(errors) == 1:
        cell = _percent(errors[0], "+")
    elif errors:
        cell = (
            f"{_percent(statistics.fmean(map(abs, errors)))}, {_percent(max(errors, key=abs), '+')}"
        )
    cell += _doubt(max((case.widest_interval(subject.measure) for case in cases), default=0))
    return [_name(subject), f"`{subject.measure}`", subject.claim, cell]


def _wide_cell(subject: Subject, wide: Results) -> str:
    line = wide.summary(subject.method, subject.measure)
    cell = f"{_percent(line['mean_error'])}, {_percent(line['p95_error'])}"
    cell += f", {_percent(line['worst_error'], '+')}"
    cell += _doubt(wide.widest_interval(subject.measure))
    if line["unanswered"]:
        cell += f"; no value in {line['unanswered']} of {line['unanswered'] + line['scored']}"
    return cell


def _doubt(half_width: float) -> str:
    return f" (±{_percent(half_width)})" if half_width else ""


def _direction(subject: Subject, wide: Results) -> str:
    line = wide.summary(subject.method, subject.measure)
    return ", ".join(f"{line[way]} {way}" for way in ("high", "low") if line[way])


def _condition(condition: Condition) -> str:
    value = condition.value if isinstance(condition.value, str) else f"{condition.value:g}"
    return f"`{short_key(condition.key)}` {condition.relation} {value}"


def _region_cells(subject: Subject, wide: Results) -> list[str]:
    scores = wide.worst_by_point(subject.method, subject.measure)
    failures = sum(map(fails, scores))
    count = f"{failures} of {len(scores)}"
    region = failing_region(scores)
    if region is None:
        return [count, "too few to place" if 0 < failures < len(scores) else "", "", ""]
    where = " and ".join(map(_condition, region.conditions))
    elsewhere = f"{failures - region.failures} of {len(scores) - region.points}"
    return [count, where, f"{region.failures} of {region.points}", elsewhere]


def _range(study: Study, wide: Results) -> str:
    sweep = tomllib.loads(wide.document["run"]["model_text"])["sweep"]
    keys = [f"`{short_key(key)}` {_span(span)}" for key, span in sweep.items() if key != "sample"]
    counts = Counter(wide.statuses)
    solved = f"{counts.pop('done')} solved points"
    others = "".join(f", {count} {status}" for status, count in counts.items())
    return f"{_link(study)} has {solved}{others}: {'; '.join(keys)}."


def _span(span: str | list[str]) -> str:
    if isinstance(span, list):
        return " or ".join(span)
    low, high, *scale = span.split(":")
    return f"{low} to {high}{' (log)' if scale else ''}"
