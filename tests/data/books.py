"""Writes small workbooks in each format."""

import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape

import openpyxl
import xlwt


class Formatted(NamedTuple):
    value: object
    code: str


def xlsx(sheets, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for down, row in enumerate(rows, 1):
            sheet.append([item.value if type(item) is Formatted else item for item in row])
            for across, item in enumerate(row, 1):
                if type(item) is Formatted:
                    sheet.cell(down, across).number_format = item.code
    change(sheet)
    book.save("b.xlsx")
    return "b.xlsx"


def xls(sheets, change=lambda sheet: None):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for down, row in enumerate(rows):
            for across, item in enumerate(row):
                if type(item) is Formatted:
                    sheet.write(down, across, item.value, xlwt.easyxf(num_format_str=item.code))
                elif type(item) is str and item.startswith("="):
                    sheet.write(down, across, xlwt.Formula(item[1:]))
                elif item is not None:
                    sheet.write(down, across, item)
    change(sheet)
    book.save("b.xls")
    return "b.xls"


def ods(*rows, styles="", prolog=""):
    """Each row is its attributes, then its cells as XML."""
    body = "".join(f"<table:table-row {a}>{''.join(cells)}</table:table-row>" for a, *cells in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile("b.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"{prolog}<office:document-content {spaces}>"
            f"<office:automatic-styles>{styles}</office:automatic-styles>"
            "<office:body><office:spreadsheet>"
            f'<table:table table:name="R&amp;D">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return "b.ods"


def cell(shown, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


def number(amount, shown=None, more=""):
    return cell(shown or amount, f'office:value-type="float" office:value="{amount}" {more}')


def merged(kind, rows, top, left, bottom, right):
    """A workbook with one merge, whose corners count from 0."""
    if kind == "xlsx":
        area = openpyxl.worksheet.cell_range.CellRange(
            None, left + 1, top + 1, right + 1, bottom + 1
        )
        return xlsx({"S": rows}, lambda sheet: sheet.merge_cells(area.coord))
    if kind == "xls":
        return xls({"S": rows}, lambda sheet: sheet.merge(top, bottom, left, right))
    span = (
        f'table:number-rows-spanned="{bottom - top + 1}"'
        f' table:number-columns-spanned="{right - left + 1}"'
    )

    def written(item, place):
        more = span * (place == (top, left))
        if item is None:
            return f"<table:table-cell {more}/>"
        if type(item) is str:
            return cell(escape(item), f'office:value-type="string" {more}')
        return number(item, more=more)

    return ods(
        *[("", *[written(c, (r, n)) for n, c in enumerate(row)]) for r, row in enumerate(rows)]
    )


def rewritten(path, change):
    """`change` is given the archive's parts as text by name, and alters them in place."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    change(parts)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


def replaced(path, *pairs):
    """The archive with each (old, new) pair replaced in its parts and in their names."""

    def change(parts):
        for old, new in pairs:
            changed = {name.replace(old, new): t.replace(old, new) for name, t in parts.items()}
            assert changed != parts
            parts.clear()
            parts.update(changed)

    return rewritten(path, change)
