import pytest

from tsformula.report.wording import HIGHER, Amount, figure, joined


@pytest.mark.parametrize(
    ("amount", "text"),
    [
        (Amount(13.14, 12.0, 14.26, "%"), "13.1% higher (95% interval: 12.0% to 14.3%)"),
        (Amount(-242.2, -296.1, -188.3, " feet"), "242 feet lower (95% interval: 188 to 296)"),
        (Amount(100.004, 100.001, 100.007), "100.004 higher (95% interval: 100.001 to 100.007)"),
        (Amount(-1, -3, 1), "1.00 lower (95% interval: 3.00 lower to 1.00 higher, so the direction is unclear)"),
        (Amount(5, 0.0004, 10), "5.00 higher (95% interval: 0.0004 to 10.00)"),
        (Amount(0), "0 higher"),
    ],
)
def test_an_amount_is_told_with_enough_digits_and_no_minus_sign(amount, text):
    assert amount.phrase(HIGHER) == text


def test_extreme_numbers_are_written_with_an_exponent():
    assert (figure(2.5e20), figure(-3e-12)) == ("2.5e+20", "-3e-12")


def test_a_list_ends_with_and():
    assert [joined(list("abc"[:n])) for n in (1, 2, 3)] == ["a", "a and b", "a, b and c"]
