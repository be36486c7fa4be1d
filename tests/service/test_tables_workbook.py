"""Workbooks. Expected values are those put into each sheet."""

import datetime
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fractile._errors import StudyError
from fractile._tables import read_table, workbook

ROWS = [["id", "F [kN]"], ["A1", 1.114], ["A2", 950]]


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("workbooks") / "lab.xlsx"


def read(path, book, **options):
    book.save(path)
    return read_table(path, **options)


def rewrite_sheet(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, change(data) if name.endswith("sheet1.xml") else data)


def test_a_sheet_with_a_title_units_and_footers(path):
    rows = [["Report"], [], ["id", "F"], [None, "kN"], ["A1", 1.114], ["A2", "2,5"], ["Mean", "=SUM(B5)"]]
    table = read(path, book_of(tests=rows))
    force = table.columns[1]
    assert (force.name, force.unit, force.numbers, table.row_numbers) == ("F", "kN", [1.114, 2.5], [5, 6])
    assert "left out row 7" in table.notes[1]


def test_the_decimal_setting_leaves_stored_numbers_alone(path):
    assert read(path, book_of(tests=ROWS), decimal="comma").columns[1].numbers == [1.114, 950]


def test_a_cover_sheet_is_passed_over(path):
    table = read(path, book_of(cover=[["Exported on", datetime.date(2024, 5, 1)]], tests=ROWS))
    assert table.columns[1].numbers == [1.114, 950]
    assert "sheet 'tests' was read, not cover" in table.notes[0]


def test_between_two_tables_the_setting_decides(path):
    book = book_of(dry=ROWS, wet=[["id", "F"], ["B1", 7]])
    with pytest.raises(StudyError, match=r"`sheet:`.*dry, wet"):
        read(path, book)
    assert read(path, book, sheet="wet").columns[1].numbers == [7]
    with pytest.raises(StudyError, match="did you mean 'wet'"):
        read(path, book, sheet="Wet")
    with pytest.raises(StudyError, match="`encoding:` does not apply"):
        read(path, book, encoding="utf-8")


def test_number_formats(path):
    book = book_of(tests=[["id", "u [%]", "w", "F", "t"], [1.1, 0.125, datetime.date(2024, 5, 1), 2e3, 1.256]])
    for cell, code in {"A2": "0.00", "B2": "0.0%", "D2": "#,##0,", "E2": "0.0"}.items():
        book["tests"][cell].number_format = code
    name, moisture, deflection, force, thickness = read(path, book).columns
    assert (name.texts, moisture.numbers, thickness.numbers) == (["1.10"], [12.5], [1.256])
    assert "stored as a date" in deflection.not_numeric_reason
    assert "divided by 1000" in force.not_numeric_reason


def test_a_formula_needs_its_stored_result(path):
    with pytest.raises(StudyError, match="row 4: the formula '=2\\*B3' has no stored result"):
        read(path, book_of(tests=[*ROWS, ["A3", "=2*B3"]]))
    rewrite_sheet(path, lambda xml: xml.replace(b"<v />", b"<v>1900</v>").replace(b"<v></v>", b"<v>1900</v>"))
    assert read_table(path).columns[1].numbers == [1.114, 950, 1900]


def test_merged_cells_and_hidden_rows_are_read_with_a_note(path):
    book = book_of(tests=[["series", "F"], ["A", 1], [None, 2], ["B", 7]])
    book["tests"].merge_cells("A2:A3")
    book["tests"].row_dimensions[4].hidden = True
    table = read(path, book)
    assert (table.columns[0].texts, table.columns[1].numbers) == (["A", "A", "B"], [1, 2, 7])
    assert "merged cells" in table.notes[0]
    assert "hidden rows" in table.notes[1]


def test_empty_and_oversized_workbooks(path, monkeypatch):
    with pytest.raises(StudyError, match="empty"):
        read(path, book_of(tests=[]))
    monkeypatch.setattr(workbook, "MAX_UNZIPPED_BYTES", 1000)
    with pytest.raises(StudyError, match="unzipped"):
        read(path, book_of(tests=ROWS))


@given(start=st.integers(0, 800), length=st.integers(0, 20), patch=st.text('<>"/09AZe.', max_size=3))
def test_a_damaged_sheet_gives_a_table_or_a_refusal(path, start, length, patch):
    book_of(tests=ROWS).save(path)
    rewrite_sheet(path, lambda xml: xml[:start] + patch.encode() + xml[start + length :])
    with suppress(StudyError):
        read_table(path)
