"""The least reliability indices that EN 1990:2002 recommends for ultimate limit states."""

from scipy.special import log_ndtr, ndtri_exp

# Table B2, by class and years. Each consequence class goes with the reliability class of its number.
_TABLE = {1: {1: 4.2, 50: 3.3}, 2: {1: 4.7, 50: 3.8}, 3: {1: 5.2, 50: 4.3}}


def target_beta(consequence_class: int, years: float) -> float:
    """Periods that the table lacks follow from one year by equation C.3, which takes the years as independent."""
    row = _TABLE[consequence_class]
    return row[int(years)] if years in row else float(ndtri_exp(years * log_ndtr(row[1])))
