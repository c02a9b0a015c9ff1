import pytest

from tsformula import AR, backtest, compare, datasets, fit

NAME = "<b>$5 & 10%_a</b>"
DATA = datasets.load("seatbelts").rename(columns={"kms": NAME})
RESULTS = {
    "model": lambda m: m,
    "summary": lambda m: m.summary(),
    "gls summary": lambda m: m.update(errors=AR(1)).summary(),
    "anova": lambda m: m.anova(),
    "drop1": lambda m: m.drop1(),
    "confint": lambda m: m.confint(),
    "compare": lambda m: compare(m, m.update(". ~ . + law")),
    "explain": lambda m: m.explain(),
}


@pytest.fixture(scope="module")
def model():
    return fit(f"log(drivers) ~ season() + `{NAME}`", DATA)


@pytest.mark.parametrize("kind", RESULTS)
def test_a_name_stays_text_in_html_and_latex(model, kind):
    result = RESULTS[kind](model)
    assert "&lt;b&gt;$5 &amp; 10%_a" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    assert r"\$5 \& 10\%\_a" in result.to_latex()


def test_results_show_as_tables_that_set_no_colour_of_their_own():
    m = fit("log(drivers) ~ trend() + season()", DATA)
    for result in (m.forecast(3), m.check(), m.seasonal_indices(), m.components(), backtest(m, 2, 180)):
        html = result._repr_html_()
        assert "<table" in html
        assert "background" not in html
        assert html.count("color:") == html.count("color:inherit")
