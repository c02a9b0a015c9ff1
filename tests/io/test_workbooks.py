import datetime
import io
import zipfile

import pandas as pd
import pytest

from tsformula.errors import DataError, TsformulaWarning
from tsformula.io import read

pytest.importorskip("python_calamine")
openpyxl = pytest.importorskip("openpyxl")

ROWS = [["month", "sales", "rate"], *([datetime.date(2020, k, 1), k + 0.125, f"{k},5"] for k in (1, 2, 3))]


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return io.BytesIO(data.getvalue())


def xlsx(rows=ROWS):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def xls():
    xlwt = pytest.importorskip("xlwt")
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for i, row in enumerate(ROWS):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell, xlwt.easyxf(num_format_str="yyyy-mm-dd" if j == 0 else "General"))
    return saved(book)


def ods():
    pytest.importorskip("odf")
    data = io.BytesIO()
    pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_excel(data, engine="odf", index=False)
    return io.BytesIO(data.getvalue())


@pytest.mark.parametrize("make", [lambda: saved(xlsx()), xls, ods], ids=["xlsx", "xls", "ods"])
def test_every_kind_of_workbook_gives_the_same_table(make):
    frame = read(make())
    assert frame.index.equals(pd.period_range("2020-01", periods=3, freq="M"))
    assert frame.to_dict("list") == {"sales": [1.125, 2.125, 3.125], "rate": [1.5, 2.5, 3.5]}


def test_a_title_in_a_sheet_is_set_aside():
    with pytest.warns(TsformulaWarning, match="Report"):
        assert len(read(saved(xlsx([["Report"], [], *ROWS])))) == 3


def test_other_sheets_are_reported_and_can_be_chosen():
    book = xlsx()
    book.create_sheet("costs", 0).append([7])
    with pytest.warns(TsformulaWarning, match="costs.*sheet="):
        assert len(read(saved(book))) == 3
    assert read(saved(book), sheet="costs").iloc[0, 0] == read(saved(book), sheet=0).iloc[0, 0] == 7
    with pytest.raises(DataError, match="Did you mean costs"):
        read(saved(book), sheet="cost")


def test_one_far_cell_counts_as_the_rectangle_that_it_spans():
    book = xlsx()
    book.active["ZZ1000"] = 1
    with pytest.raises(DataError, match="max_bytes="):
        read(saved(book), max_bytes=2_000_000)


def test_repeated_cells_count_each_time_but_empty_ones_do_not():
    def repeated(tag, attribute):
        data = io.BytesIO()
        with zipfile.ZipFile(ods()) as source, zipfile.ZipFile(data, "w") as target:
            for name in source.namelist():
                target.writestr(name, source.read(name).replace(tag, attribute))
        return io.BytesIO(data.getvalue())

    many = b'<table:table-cell table:number-columns-repeated="4000" '
    with pytest.raises(DataError, match="max_bytes="):
        read(repeated(b"<table:table-cell ", many), max_bytes=100_000)
    end = b"</table:table-row>"
    assert len(read(repeated(end, many + b"/>" + end), max_bytes=100_000)) == 3
