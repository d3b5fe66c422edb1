"""Results as tables: one way to print, show in a notebook, and export."""

from __future__ import annotations

import csv
import io
import math
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_SHOWN_ROWS = 60
_FIGURE = re.compile(r"[<>−-]?[\d.,]+%?")  # text that lines up on the right, as numbers do
_SPELLINGS = {"Σ": "sum ", "∞": "inf", "≥": ">=", "≤": "<=", "≈": "~", "√": "sqrt ", "²": "^2"}
_SPELLINGS |= dict(zip("−–—÷×·…’◀", "---/x*.'<", strict=True)) | dict.fromkeys("“”", '"')
_SPELLINGS |= {"Π": "product ", "±": "+/-", "∪": "or", "\N{COMBINING CIRCUMFLEX ACCENT}": "^"}


def number(value: float, digits: int = 4) -> str:
    """Write a number briefly, never rounding away whole units.

    Parameters
    ----------
    value : float
        nan is written as a dash.
    digits : int
        About how many significant digits to keep.

    Returns
    -------
    str
        With commas between thousands.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.tables.number(2 / 3), acs.tables.number(14121.4)
    ('0.6667', '14,121')
    """
    if math.isnan(value):
        return "\N{EM DASH}"
    if math.isinf(value):
        text = "∞" if value > 0 else "-∞"
    elif value == 0:
        text = "0"
    elif not 1e-5 <= abs(value) < 1e15:
        text = f"{value:.{digits - 1}e}"
    else:
        value = float(f"{value:.12g}")  # so that rounding error cannot tip a last digit of 5
        decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
        text = f"{value:,.{decimals}f}"
        if decimals:
            text = text.rstrip("0").rstrip(".")
    return text.replace("-", "\N{MINUS SIGN}")


def percent(share: float) -> str:
    """Write a probability, so that it never reads as 0% or 100% unless it is.

    Parameters
    ----------
    share : float
        From 0 to 1.

    Returns
    -------
    str
        To a tenth of a percent.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.tables.percent(0.305), acs.tables.percent(0.0001)
    ('30.5%', '<0.1%')
    """
    if math.isnan(share):
        return number(share)
    if 0 < share < 0.0005:
        return "<0.1%"
    if 0.9995 < share < 1 - 1e-12:
        return ">99.9%"
    return f"{100 * share:.1f}".removesuffix(".0") + "%"


def printable(text: str) -> str:
    """The text, spelling out whatever standard output cannot encode, as on Windows."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def spell(match: re.Match[str]) -> str:
        sign = match[0]
        if sign.encode(encoding, "ignore"):
            return sign
        name = unicodedata.name(sign, "")
        plain = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
        greek = name.split()[-1].lower() if name.startswith("GREEK") else ""
        return _SPELLINGS.get(sign) or greek or plain or "?"

    return re.sub(r"[^\x00-\x7f]", spell, text)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _shown(value: Any) -> str:
    if not _is_number(value):
        return "" if value is None else str(value)
    return f"{int(value):,}" if isinstance(value, Integral) else number(value, 5)


def _exported(value: Any) -> Any:
    if _is_number(value):
        return "" if value != value else value
    text = "" if value is None else str(value)
    # A spreadsheet would run these as formulas.
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return "'" + text if risky else text


def _element(tag: str, content: str, attributes: str = "") -> str:
    return f"<{tag}{attributes}>{content}</{tag}>"


def _cells(tag: str, texts: Iterable[str], styles: Sequence[str], scope: str = "") -> str:
    each = (f'{scope} style="{style}"' for style in styles)
    return "".join(_element(tag, text, next(each, scope)) for text in texts)


def html_row(
    head: str | None, values: Iterable[str], css: str = "", styles: Sequence[str] = ()
) -> str:
    """One row for `html_table`. `head` and `values` are HTML."""
    first = "" if head is None else _element("th", head, ' scope="row"')
    return _element("tr", first + _cells("td", values, styles), f' class="{css}"' if css else "")


def html_table(
    heads: Iterable[str],
    rows: Iterable[str],
    foot: str = "",
    *,
    title: str = "",
    notes: Iterable[str] = (),
    styles: Sequence[str] = (),
) -> str:
    """`notes` are text, and `styles` each column's CSS. The other arguments are HTML."""
    head = _element("tr", _cells("th", heads, styles, ' scope="col"'))
    parts = {"caption": title, "thead": head, "tbody": "".join(rows), "tfoot": foot}
    table = _element("table", "".join(_element(tag, part) for tag, part in parts.items() if part))
    below = "".join(_element("p", escape(note), ' class="acs-note"') for note in notes)
    return _element("div", table + below, ' class="acs-table" tabindex="0"')


class Tabular:
    """A result that can be laid out as a table."""

    def _table(self) -> Table:
        raise NotImplementedError

    def _summary(self) -> Table:
        """What is shown when the result is printed."""
        return self._table()

    def to_frame(self) -> pd.DataFrame:
        """Convert the result to a pandas DataFrame.

        Returns
        -------
        pandas.DataFrame
            With the columns of `to_csv`.

        Examples
        --------
        >>> import acs_teach as acs
        >>> acs.load("line5").to_frame().shape
        (5, 3)
        """
        import pandas as pd

        table = self._table()
        return pd.DataFrame(table.rows, columns=list(table.columns))

    def to_csv(self, path: str | PathLike[str] | None = None) -> str:
        """Write the result as CSV.

        Parameters
        ----------
        path : str or Path, optional
            A file to write it to as well.

        Returns
        -------
        str
            The CSV text.

        Examples
        --------
        >>> import acs_teach as acs
        >>> acs.load("line5").to_csv().splitlines()[:2]
        ['row,column,count', '0,0,1.0']
        """
        table, out = self._table(), io.StringIO()
        csv.writer(out).writerows(map(_exported, row) for row in [table.columns, *table.rows])
        if path is not None:
            Path(path).write_text(out.getvalue(), encoding="utf-8", newline="")
        return out.getvalue()

    def __repr__(self) -> str:
        table = self._summary()
        lines = [[*map(printable, line)] for line in (table.columns, *table._texts())]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        pads = [str.rjust if numeric else str.ljust for numeric in table._numeric()]
        body = [
            "  ".join(pad(t, w) for t, w, pad in zip(line, widths, pads, strict=True)).rstrip()
            for line in lines
        ]
        return printable("\n".join(filter(None, [table.title, *body, *table._footnotes()])))

    def _repr_html_(self) -> str:
        table = self._summary()
        styles = [f"text-align:{'right' if numeric else 'left'}" for numeric in table._numeric()]
        rows = [html_row(None, map(escape, texts), styles=styles) for texts in table._texts()]
        heads, title = map(escape, table.columns), escape(table.title)
        return html_table(heads, rows, title=title, notes=table._footnotes(), styles=styles)


class Table(Tabular):
    """Named columns and rows of plain values.

    ``table["column"]`` is a list, and iterating gives a dict for each row.

    Parameters
    ----------
    columns : list of str
        Their names.
    rows : list of tuples
        One value for each column.
    title : str, optional
        Shown above the table.
    notes : list of str, optional
        Shown below it.

    Examples
    --------
    >>> import acs_teach as acs
    >>> table = acs.tables.Table(["site", "ducks"], [("pond", 3), ("marsh", 40)])
    >>> table["ducks"]
    [3, 40]
    """

    def __init__(
        self,
        columns: Iterable[str],
        rows: Iterable[Sequence[Any]],
        title: str = "",
        notes: Iterable[str] = (),
    ) -> None:
        self.columns = tuple(columns)
        self.rows = [tuple(row) for row in rows]
        self.title = title
        self.notes = tuple(notes)

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)

    def __getitem__(self, column: str) -> list[Any]:
        if column not in self.columns:
            raise KeyError(f"No column {column!r}. The columns are {', '.join(self.columns)}.")
        index = self.columns.index(column)
        return [row[index] for row in self.rows]

    def _table(self) -> Table:
        return self

    def _texts(self) -> list[list[str]]:
        return [[_shown(value) for value in row] for row in self.rows[:_SHOWN_ROWS]]

    def _numeric(self) -> list[bool]:
        shown = self.rows[:_SHOWN_ROWS]
        columns = ([row[i] for row in shown] for i in range(len(self.columns)))
        return [
            any(_is_number(v) or _FIGURE.fullmatch(str(v)) for v in column) for column in columns
        ]

    def _footnotes(self) -> list[str]:
        more = len(self.rows) - _SHOWN_ROWS
        return [*([f"... and {more:,} more rows."] if more > 0 else []), *self.notes]
