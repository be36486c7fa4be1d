"""Rows below the header that are not specimens: statistics, remarks and repeated headers.

A mean read as a specimen shrinks the scatter, and a standard deviation read as one ruins it. So a
row is left out on its label where the label is plain, and on its numbers where it is not.
"""

import math
import re
import unicodedata
from collections import Counter
from functools import lru_cache

from fractile._errors import quote
from fractile._tables.cells import Row, is_missing, spans
from fractile._tables.numerals import is_number, numeral

# Matched against lower-case words without accents, punctuation or bracketed parts. English, Serbian
# and its neighbours in both scripts, German and Russian.
_PLAIN = re.compile(
    r"(mean|means|average|avg|median|medijana|ukupno|variance|varijansa"
    r"|(st|std|stand|standard\w*) ?(dev\w*|error|odstupanje|abw\w*)|devijacija"
    r"|(co?eff?\w*|koef\w*) (of )?var\w*|variationskoeffizient"
    r"|(characteristic|char|kar|karakteristicna) (value|vred\w*|vrijed\w*)"
    r"|(\d+ (th )?)?(percentile|fractile|quantile|fraktil|kvantil)"
    r"|(sr|sred\w*) ?(vr|vred\w*|vrijed\w*)|prosek|prosjek|mittelwert|summe"
    r"|(ср|сред\w*) ?(вр|вред\w*|знач\w*)|среднее|просек|укупно|итого|медијана"
    r"|(ст|станд\w*) ?(дев\w*|откл\w*)|коэ?е?ф\w* вар\w*)( .*)?"
)
# These can also name a series.
_SHORT = re.compile(
    r"(s ?d|std|c ?o ?v|c ?v|sum|suma|count|min|max|maks|minimum|maximum|maksimum|characteristic"
    r"|(sub)?total|мин|макс|сумма)( value| vred\w*)?"
)
_POSSIBLE = re.compile(r"[nsvxμσ]|xm|x sr|range|.* (mean|average|total)|(sub)?total .*")
# Symbols of a characteristic value, whose digits do not number a specimen.
_FRACTILE = re.compile(r"\d+ ?%|0[.,]05|[,._]05")
_MAX_LABEL = 60
_MAX_RECOMPUTED = 500_000  # cells, so that a long table of odd names stays quick to read


@lru_cache(maxsize=4096)
def _words(cell: str) -> str:
    if len(cell) > _MAX_LABEL:
        return ""
    letters = "".join(c for c in unicodedata.normalize("NFKD", cell.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"\(.*\)|\[.*\]", "", letters)))


@lru_cache(maxsize=4096)
def _is_label(cell: str) -> bool:
    return any(pattern.fullmatch(_words(cell)) for pattern in (_PLAIN, _SHORT, _POSSIBLE))


def _label_column(row: Row) -> int | None:
    # The test of the last character spares the patterns nearly every number.
    texts = ((i, cell) for i, cell in enumerate(row.cells) if not (cell[:1] + cell[-1:]).isdigit())
    return next((i for i, cell in texts if _is_label(cell)), None)


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _stem(cell: str) -> str:
    return re.sub(r"\d+", "0", cell)


def specimens(source: str, header: list[Row], body: list[Row], notes: list[str]) -> list[Row]:
    """The rows of `body` that are specimens. Notes name the others, and those kept in doubt."""
    sorter = _Sorter(header, body)
    for index in range(len(body)):
        sorter.sort(index)
    if left_out := sorter.left_out:
        labels = list(dict.fromkeys(quote(next(filter(None, row.cells))) for row in left_out))
        notes.append(
            f"{source}: left out {spans([row.number for row in left_out])}, not taken for specimens: "
            + ", ".join(labels[:8] + ["..."] * (len(labels) > 8))
        )
    if doubted := sorter.doubts + sorter.doubted_at_end():
        notes.append(
            f"{source}: took {spans([row.number for row in doubted])} for specimens; "
            "remove any that holds a statistic of the rows above"
        )
    return sorter.kept


class _Sorter:
    """Takes the rows from the top down, and judges each beside the specimens found so far."""

    def __init__(self, header: list[Row], body: list[Row]) -> None:
        self.header, self.body = header, body
        self.kept: list[Row] = []
        self.left_out: list[Row] = []
        self.doubts: list[Row] = []  # strangers just above a statistic
        self.first = next(column for column, cell in enumerate(header[0].cells) if cell)
        self.valued = [any(map(is_number, row.cells)) for row in body]
        self.last_valued = max((index for index, valued in enumerate(self.valued) if valued), default=-1)
        self.labels = [_label_column(row) for row in body]
        self.uses = Counter(row.cells[i] for row, i in zip(body, self.labels, strict=True) if i is not None)
        self.numbered = 0  # specimens so far with a digit in their first cell
        self.strangers = 0  # rows kept since the last of those, though named unlike them
        # In a table of cases called Min, Mid and Max, a short label is a name.
        self.named_cases = (
            self.labels[:2] == [self.first, None]
            and not _PLAIN.fullmatch(_words(body[0].cell(self.first)))
            and not _has_digit(body[1].cell(self.first))
        )
        self.series_start = 0  # in `kept`, after the latest statistic
        self.after_statistic = False
        self.budget = _MAX_RECOMPUTED

    def sort(self, index: int) -> None:
        row = self.body[index]
        statistic = self._is_statistic(index)
        if statistic or self._is_remark(index):
            self.left_out.append(row)
        else:
            if self._is_stranger(row):
                self.strangers += 1
            else:
                self.numbered += _has_digit(row.cell(self.first))
                self.strangers = 0
            self.kept.append(row)
        self.after_statistic = statistic
        if statistic:
            self.doubts += self.kept[len(self.kept) - self.strangers :]
            self.series_start, self.strangers = len(self.kept), 0

    def doubted_at_end(self) -> list[Row]:
        """The rows at the end that were kept, though something speaks against them."""
        kept = self.kept
        if self.series_start:
            return kept[self.series_start :]
        if self.strangers:
            # A statistic is stated once, so a name that comes twice is that of a series.
            names = Counter(filter(None, (row.cell(self.first) for row in kept)))
            return [row for row in kept[-self.strangers :] if names[row.cell(self.first)] < 2]
        if len(kept) < 4:
            return []
        if (column := _label_column(kept[-1])) is not None:
            label = kept[-1].cells[column]
            if self.uses[label] == 1 and _PLAIN.match(_words(label)):
                return kept[-1:]
        # One row may equal the mean by chance. After a blank row, or with a second statistic, hardly.
        for start in range(max(3, len(kept) - 4), len(kept)):
            above = kept[max(0, start - _MAX_RECOMPUTED // (8 * len(kept[start].cells))) : start]
            rows = kept[start : start + (1 if kept[start].number > above[-1].number + 1 else 2)]
            lone = len(rows) == 1 and rows[0].number == above[-1].number + 1
            if not lone and all(self._restates(row, above) for row in rows):
                return kept[start:]
        return []

    def _is_stranger(self, row: Row) -> bool:
        """Whether its first cell is unlike the numbered names, or the numbers, of most specimens."""
        name = row.cell(self.first)
        if 2 * self.numbered <= len(self.kept) - self.strangers or is_number(name):
            return False
        if _has_digit(name) and (
            _has_digit(_FRACTILE.sub("", name)) or _stem(name) == _stem(self.kept[0].cell(self.first))
        ):
            return False
        return not (is_missing(name) and is_number(self.kept[0].cell(self.first)))

    def _is_statistic(self, index: int) -> bool:
        row, column = self.body[index], self.labels[index]
        before, after = self.body[index - 1] if index else self.header[-1], self.body[index + 1 : index + 2]
        if column is not None:
            label = row.cells[column]
            if not self.valued[index] and any(is_number(other.cell(column)) for other in after):
                return False  # The label heads its value. Both stay, and the column says what is wrong.
            repeated = any(other.cell(column) == label for other in [before, *after])
            short = _SHORT.fullmatch(_words(label)) and not (repeated or self.named_cases)
            plain = short or _PLAIN.fullmatch(_words(label))
            if plain and all(map(is_missing, row.cells[:column])) and not self._is_category(row, column):
                return True
            if self.after_statistic and self.labels[index - 1] == column and not repeated:
                return True
            # `A, Mean` closes series A, but `S3, average` grades specimen S3.
            if (self.uses[label] == 1 or row.cells[:column] == before.cells[:column]) and self._sums_up(row):
                return True
        if not (self.valued[index] and self._is_stranger(row)):
            return False
        return self.after_statistic or self._sums_up(row)

    def _is_category(self, row: Row, column: int) -> bool:
        """Whether the label is a value of its column, in a specimen that only lacks its first cells."""
        return column > self.first and any(other.cell(column) == row.cells[column] for other in self.kept[-20:])

    def _is_remark(self, index: int) -> bool:
        row = self.body[index]
        if any(row.cells == other.cells for other in self.header):
            return True
        name = row.cell(self.first)
        if name.startswith(("# ", "```")):
            return not self.valued[index] or row.fields != self.header[0].fields
        if self.valued[index] or self.last_valued < 0 or all(map(is_missing, row.cells)):
            return False
        neighbours = self.kept[-1:] + self.body[index + 1 : index + 2]
        if _has_digit(name) and any(_stem(name) == _stem(other.cell(self.first)) for other in neighbours):
            return False  # a specimen without results
        alone = len(row.cells) <= self.first + 1 < len(self.header[0].cells)
        # Words in several cells with values below them may be another header, with other units.
        if index < self.last_valued:
            return alone and self.labels[index] is None
        return alone or self.body[index - 1].number + 1 < row.number or self.body[index - 1] in self.left_out[-1:]

    def _sums_up(self, row: Row) -> bool:
        if self.budget <= 0:
            return False
        series = self.kept[self.series_start : len(self.kept) - self.strangers]
        return self._restates(row, series) or (self.series_start > 0 and self._restates(row, self.kept))

    def _restates(self, row: Row, above: list[Row]) -> bool:
        """Whether most of its numbers are, to their last digit, a statistic of the rows above."""
        self.budget -= len(above) * len(row.cells)
        matches = []
        for column, cell in enumerate(row.cells):
            if (stated := _rough(cell)) is None:
                continue
            values = [found[0] for other in above if (found := _rough(other.cell(column)))]
            if len(set(values)) > 1:
                count, total = len(values), sum(values)
                spread = math.hypot(*(value - total / count for value in values))
                statistics = [total / count, total, count, spread / count**0.5, spread / (count - 1) ** 0.5]
                matches.append(any(abs(stated[0] - statistic) <= stated[1] for statistic in statistics))
        return 2 * sum(matches) > len(matches)


def _rough(cell: str) -> tuple[float, float] | None:
    """A cell's value before the decimal mark is decided, and how far rounding may have moved it."""
    if (found := numeral(cell)) is None:
        return None
    mark = found.decimal or found.doubtful or ("," if found.group == "." else ".")
    value = found.value(mark)
    digits, _, exponent = found.digits.lower().partition("e")
    last_digit = float(f"0.{'0' * len(digits.partition(mark)[2])}51e{exponent or 0}")
    return value, last_digit + 1e-9 * abs(value)
