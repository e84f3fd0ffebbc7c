"""Results as CSV."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

from glvar.display import printable


def table_rows(columns: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def csv_text(rows: Sequence[Mapping[str, Any]]) -> str:
    keys, text = list(dict.fromkeys(key for row in rows for key in row)), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(keys)
    writer.writerows([_cell(row.get(key)) for key in keys] for row in rows)
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        value = " ".join(map(str, value))
    if isinstance(value, str):  # a spreadsheet would run text that begins like a formula
        return "'" * value.lstrip().startswith(("=", "+", "-", "@")) + printable(value)
    return None if isinstance(value, float) and math.isnan(value) else value
