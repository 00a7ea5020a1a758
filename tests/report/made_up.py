"""Results whose right reading is known."""

from typing import Any


def results(errors: dict[str, list[float | None]], bound: float = 0) -> Any:
    """The baseline is 1 at the loads 1, 2, 3, ..."""
    baseline = "simulation" if bound else "exact"
    found = []
    for k in range(len(next(iter(errors.values())))):
        case = {"point": {"load": k + 1}, "measure": "wait", "of": "q"}
        found.append({**case, "method": baseline, "value": 1, "error_bound": bound, "seconds": 1})
        for method, own in errors.items():
            error = own[k]
            value = None if error is None else 1 + error
            score = {"relative_error": error, "baseline": baseline, "seconds": 0.001}
            found.append({**case, "method": method, "value": value, **score})
    return {"schema": 1, "model": "polling", "results": found}


def results_of_ratios(ratios: dict[str, list[float | None]], measure: str = "wait") -> Any:
    """For values so low that their relative errors are all -1."""
    saved = results(
        {method: [ratio and ratio - 1 for ratio in own] for method, own in ratios.items()}
    )
    for row in saved["results"]:
        row["measure"] = measure
        if row["method"] in ratios:
            value = ratios[row["method"]][row["point"]["load"] - 1]
            row.update(value=value, relative_error=None if value is None else value - 1)
    return saved


def joined(first: Any, second: Any) -> Any:
    return {**first, "results": first["results"] + second["results"]}
