"""Draws a result sheet in Excel. The number of calls does not depend on the number of rows."""

import logging
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from itertools import cycle, groupby
from pathlib import Path

import xlwings as xw

from addin.excel.blocks import as_typed, box_of
from addin.excel.dialects import Dialect
from workbook.cells import Box
from workbook.report import styles
from workbook.report.layout import Chart, Formula, Picture, Sheet
from workbook.report.styles import Style

_CHART_TYPES = {
    "bar": "bar_clustered",
    "tornado": "bar_stacked",
    "line": "line_markers",
    "scatter": "xy_scatter_lines",
}
_ASPECTS = frozenset(field.name for field in fields(Style))


def _rgb(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour)
    return red, green, blue


class Painter:
    def __init__(self, target: xw.Sheet, dialect: Dialect) -> None:
        self._target, self._dialect = target, dialect

    def _range(self, box: Box) -> xw.Range:
        return self._target.range(str(box))

    def paint(self, sheet: Sheet, is_new: bool) -> None:
        self._clear()
        self._write(sheet)
        if not sheet.hidden:
            self._style(sheet)
            self._size(sheet)
            for chart in sheet.charts:
                self._chart(chart)
            for picture in sheet.pictures:
                self._picture(picture)
            self._arrange(sheet, is_new)
        self._target.visible = not sheet.hidden

    def _clear(self) -> None:
        # First of all: a write to filtered rows lands in the wrong cells.
        self._dialect.set_filter(self._target, None)
        for shapes in (self._target.charts, self._target.pictures):
            for _ in range(len(shapes)):
                shapes[0].delete()
        used = box_of(self._target.used_range)
        self._target.clear()
        self._range(used).rows.autofit()  # clearing leaves the rows' heights

    def _write(self, sheet: Sheet) -> None:
        extent = sheet.extent
        self._range(extent).value = [list(map(as_typed, row)) for row in sheet.values(extent)]
        spots = [
            (row, column)
            for row, values in enumerate(sheet.rows, 1)
            for column, value in enumerate(values, 1)
            if isinstance(value, Formula)
        ]
        if spots:  # only .formula takes English formulas in every language of Excel
            rows, columns = zip(*spots, strict=True)
            box = Box(min(rows), min(columns), max(rows), max(columns))
            typed = [[as_typed(value, formulas=True) for value in row] for row in sheet.values(box)]
            self._range(box).formula = typed  # type: ignore[assignment,unused-ignore]

    def _style(self, sheet: Sheet) -> None:
        self._range(sheet.extent).font.name = styles.FONT
        self.apply(sheet.extent, styles.TEXT, _ASPECTS - {"indent"})
        for number, (box, style) in enumerate(sheet.spans):
            beneath = [
                styles.TEXT,
                *(old for under, old in sheet.spans[:number] if under.overlaps(box)),
            ]
            changed = {
                a for a in _ASPECTS for old in beneath if getattr(old, a) != getattr(style, a)
            }
            if changed:
                self.apply(box, style, changed)
        for box in sheet.merges:
            self._range(box).merge()

    def apply(self, box: Box, style: Style, aspects: Collection[str] = _ASPECTS) -> None:
        cells = self._range(box)
        settings = {
            "size": (cells.font, "size", style.size),
            "bold": (cells.font, "bold", style.bold),
            "colour": (cells.font, "color", _rgb(style.colour)),
            "fill": (cells, "color", style.fill and _rgb(style.fill)),
            "number_format": (cells, "number_format", style.number_format),
            "align": (cells, "horizontal_alignment", style.align),
            "wrap": (cells, "wrap_text", style.wrap),
            "top": (cells, "vertical_alignment", "top" if style.top else "center"),
        }
        for aspect, (owner, attribute, value) in settings.items():
            if aspect in aspects:
                setattr(owner, attribute, value)
        if "indent" in aspects:
            self._dialect.set_indent(cells, style.indent)

    def _size(self, sheet: Sheet) -> None:
        # Neighbours of one width share a call: their column less their position is constant.
        runs = groupby(enumerate(sorted(sheet.widths.items())), lambda e: (e[1][0] - e[0], e[1][1]))
        for (_, width), run in runs:
            columns = [column for _, (column, _) in run]
            self._range(Box(1, columns[0], 1, columns[-1])).column_width = width
        self._range(sheet.extent).rows.autofit()
        for rows, height in sheet.heights:
            self._range(Box(rows[0], 1, rows[-1], 1)).row_height = height

    def _chart(self, chart: Chart) -> None:
        frame = self._range(chart.frame)
        native = self._target.charts.add(
            frame.left, frame.top, frame.width, frame.height, style=None
        )
        source, is_bars = chart.source, chart.kind in ("bar", "tornado")
        # Excel would take a scatter's column of x for one more series.
        data = replace(source, left=source.left + 1) if chart.kind == "scatter" else source
        native.set_source_data(self._range(data), plot_by="columns")
        native.chart_type = _CHART_TYPES[chart.kind]
        if chart.kind == "scatter":
            native.set_x_axis_values(
                self._range(replace(source, top=source.top + 1, right=source.left))
            )
        native.title = chart.title
        with self._if_excel_allows():
            native.legend.visible = len(chart.source.columns) > 2
            native.value_axis.number_format = chart.axis_format
            native.category_axis.reverse_order = is_bars
            for series, colour in zip(native.series, cycle(map(_rgb, styles.SERIES))):
                if not is_bars:
                    series.line_color = colour
                    series.marker_background_color = series.marker_foreground_color = colour
                else:
                    series.fill_color = colour

    def _picture(self, picture: Picture) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "map.png"
            path.write_bytes(picture.png)
            corner = self._range(picture.corner)
            self._target.pictures.add(
                str(path), anchor=corner, width=picture.width, height=picture.height
            )

    def _arrange(self, sheet: Sheet, is_new: bool) -> None:
        if sheet.filtered and len(sheet.filtered.rows) > 1:
            self._dialect.set_filter(self._target, self._range(sheet.filtered))
        with self._if_excel_allows():
            self._target.activate()
            self._target.show_gridlines = sheet.gridlines
            if sheet.frozen:
                self._dialect.freeze(self._target.book, sheet.frozen.bottom, sheet.frozen.right)
        if not is_new:
            return  # page setup is slow, since each setting consults the printer
        with self._if_excel_allows():
            heading_row = sheet.frozen.bottom if sheet.frozen else None
            self._dialect.set_up_page(self._target, heading_row, _rgb(styles.ACCENT))

    @contextmanager
    def _if_excel_allows(self) -> Iterator[None]:
        """For looks alone. Page setup fails without a printer, and that must not cost a result."""
        try:
            yield
        except Exception as error:
            if self._dialect.is_busy(error):
                raise
            logging.getLogger(__name__).warning("Excel refused a format: %r", error)
