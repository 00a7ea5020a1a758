"""Tables, and the parts of a page that a script writes."""

from collections.abc import Iterable, Sequence


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heads, ["---"] * len(heads), *rows]
    return "\n".join(f"| {' | '.join(cell.replace('|', '/') for cell in line)} |" for line in lines)


def marks_of(script: str) -> tuple[str, str]:
    return f"<!-- begin: written by {script} -->", f"<!-- end: written by {script} -->"


def with_region(page: str, script: str, text: str) -> str:
    first, last = marks_of(script)
    before, begin, rest = page.partition(first)
    _, end, after = rest.partition(last)
    if not end:
        raise ValueError(f"the page has no region from {first} to {last}")
    return f"{before}{begin}\n\n{text}\n\n{end}{after}"
