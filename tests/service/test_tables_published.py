"""Published tables, read as they are."""

import csv

import numpy as np
import pytest

from fractile._tables import read_table


def test_every_table_agrees_with_the_csv_module(shared):
    # Hazard curves and accelerograms are not tables of specimens.
    paths = [path for path in shared.glob("data/*/*.csv") if path.parent.name not in ("hazard", "records")]
    assert paths
    for path in paths:
        with path.open(encoding="utf-8-sig", newline="") as file:
            header, *rows = csv.reader(file)
        table = read_table(path)
        assert not [note for note in table.notes if "left out" in note], path.name
        assert len(table.columns) == sum(map(bool, header)), path.name
        for index, column in enumerate(table.columns):
            cells = [row[index].strip() for row in rows]
            assert column.texts == cells, (path.name, column.name)
            try:
                expected = [float("nan" if cell in ("", "NA") else cell.replace("_", "x")) for cell in cells]
            except ValueError:
                continue
            np.testing.assert_array_equal(column.numbers, expected, f"{path.name}, {column.name}")


def test_spruce_lamellae(shared):
    """The count and the means are those of the data's SOURCE.md."""
    table = read_table(shared / "data/lab/spruce_lamellae_bending.csv")
    columns = {column.name: column for column in table.columns}
    assert (len(table.row_numbers), table.notes) == (1301, [])
    assert columns["sample_name"].texts[:2] == ["1.1", "1.10"]
    for name, mean in {"Density": 427.8, "MOE": 8.386, "MOR": 58.89}.items():
        assert np.nanmean(columns[name].numbers) == pytest.approx(mean, rel=2e-4)
