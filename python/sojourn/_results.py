import json
from typing import Any

from sojourn import _core
from sojourn._arguments import path_of
from sojourn._chain import FileName
from sojourn._notebook import results_as_html

_NUMBERS = ("value", "error_bound", "relative_error", "ratio", "seconds", "target_miss")
_CHANGES = ("old_value", "change", "change_bound", "relative_change")


class Results:
    """The results of a study. `print` shows the command's table, and so does a notebook."""

    def __init__(self, core: _core.Results) -> None:
        self._core = core
        self._document: dict[str, Any] = json.loads(core.json_without_details())

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The rows of the command's JSON."""
        return list(self._document["results"])

    @property
    def summary(self) -> list[dict[str, Any]]:
        """A sweep's errors and speeds, for each method and measure. Empty without a sweep."""
        return list(self._document.get("summary", []))

    @property
    def warnings(self) -> list[str]:
        return list(self._document["warnings"])

    @property
    def missed_limits(self) -> list[str]:
        """Why results are missing or too rough. The command exits with 0 if there is no reason."""
        return self._core.missed_limits()

    def to_pandas(self) -> Any:
        """The rows as a DataFrame, with a column for each swept key."""
        import pandas

        rows = [{**row["point"], **row} for row in self.rows]
        frame = pandas.DataFrame(rows).drop(columns="point", errors="ignore")
        return frame.astype({name: float for name in (*_NUMBERS, *_CHANGES) if name in frame})

    def to_json(self) -> str:
        return self._core.json()

    def to_csv(self) -> str:
        return self._core.csv()

    def write_report(self, file: FileName) -> None:
        """Writes the HTML report with its plots, whole or not at all."""
        self._core.write_report(path_of("file", file))

    def __repr__(self) -> str:
        return self._core.table()

    def _repr_html_(self) -> str:
        return results_as_html(self._document, self.missed_limits)
