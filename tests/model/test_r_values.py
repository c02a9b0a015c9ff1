"""Values from R 4.2.2, each with its call, after:

library(nlme); library(lmtest); library(sandwich)
air <- data.frame(y = c(AirPassengers), t = 1:144, f = factor(cycle(AirPassengers)))
huron <- data.frame(y = c(LakeHuron), t = 1:98); crime <- carData::Hartnagel
wave <- function(t, f) cbind(cos(2 * pi * f * t), sin(2 * pi * f * t))
ahead <- data.frame(t = 145:146, f = factor(1:2, 1:12))
"""

import numpy as np
import pytest

from tsformula import AR, ARMA, TsformulaWarning, anova, breusch_godfrey, breusch_pagan, datasets, durbin_watson, fit

AIR, HURON, CRIME = map(datasets.load, ["air_passengers", "lake_huron", "hartnagel"])


def members(result, names):
    return [getattr(result, name) for name in names.split()]


def quietly(formula, data):
    with pytest.warns(TsformulaWarning):
        return fit(formula, data)


CASES = {
    "coefficients": (
        lambda: fit("log(passengers) ~ trend(2) + season()", AIR).summary().coefficients.iloc[:4],
        # coef(summary(lm(log(y) ~ t + I(t^2) + f, air)))[1:4, ]
        """4.651379004187 0.01786173925831 260.4101950499 1.449635435693e-178 0.01318367588833
        0.0003891576896626 33.87746468472 2.269267968048e-66 -2.148186998131e-05 2.599202400596e-06
        -8.264793067437 1.408928501982e-13 -0.02226964201293 0.01967784910755 -1.131711189125
        0.2598391503892""",
        1e-07,
    ),
    "criteria": (
        lambda: members(
            fit("log(passengers) ~ trend(2) + season()", AIR), "sigma r_squared adj_r_squared loglik aic bic"
        ),
        # with(list(m = lm(log(y) ~ t + I(t^2) + f, air)), c(sigma(m), summary(m)$r.squared,
        # summary(m)$adj.r.squared, logLik(m), AIC(m), BIC(m)))
        """0.04820006232478 0.9891625568566 0.9880788125422 239.7018032981 -449.4036065962 -404.8564071025""",
        1e-08,
    ),
    "loocv": (
        lambda: fit("log(passengers) ~ trend(2) + season()", AIR).loocv,
        # forecast::CV(lm(log(y) ~ t + I(t^2) + f, air))[["CV"]]
        """0.002582395946844""",
        1e-08,
    ),
    "confint": (
        lambda: fit("log(passengers) ~ trend(2) + season()", AIR).confint(90).iloc[:3],
        # confint(lm(log(y) ~ t + I(t^2) + f, air), level = 0.9)[1:3, ]
        """4.621788185718 4.680969822657 0.01253897413872 0.01382837763794 -2.578786310382e-05
        -1.71758768588e-05""",
        1e-08,
    ),
    "forecast": (
        lambda: fit("log(passengers) ~ trend(2) + season()", AIR).forecast(2, level=95).to_frame(),
        # exp(predict(lm(log(y) ~ t + I(t^2) + f, air), ahead, interval = "prediction"))
        """450.949649624 407.2276885073 499.365814838 444.0861172296 400.9714573588 491.8367028294""",
        1e-08,
    ),
    "drop1": (
        lambda: fit("log(passengers) ~ trend(2) + season()", AIR).drop1().to_frame().iloc[1:, :5],
        # drop1(lm(log(y) ~ poly(t, 2) + f, air), test = "F")[-1, 1:5]
        """2 25.21030185853 25.51232383958 -225.2138413916 5425.663440397 11 2.27793477317 2.579956754225
        -573.1738554304 89.13605302924""",
        1e-08,
    ),
    "indices": (
        lambda: fit("log(passengers) ~ trend(2) + season()", AIR).seasonal_indices()[["lower", "upper"]].iloc[:2],
        # exp(confint(lm(log(y) ~ poly(t, 2) + C(f, contr.sum), air))[4:5, ])
        """0.8945895527906 0.9430494494592 0.8748937768207 0.922273638483""",
        1e-08,
    ),
    "influence": (
        lambda: fit("log(passengers) ~ trend(2) + season()", AIR).influence().iloc[:2],
        # with(list(m = lm(log(y) ~ t + I(t^2) + f, air)), cbind(hatvalues(m), rstandard(m), rstudent(m),
        # cooks.distance(m))[1:2, ])
        """0.1339083371718 1.202883821475 1.204972989 0.01597949650089 0.1313749424228 2.566506213552
        2.623956552594 0.07116013930683""",
        1e-08,
    ),
    "orthogonal trend": (
        lambda: fit("level ~ trend(3, 'orthogonal')", HURON).coefficients,
        # coef(lm(y ~ poly(t, 3), huron))
        """579.0040816327 -6.777369690133 4.785449921312 0.04026335255049""",
        1e-08,
    ),
    "factorial trend": (
        lambda: fit("level ~ trend(3, basis='factorial')", HURON).coefficients,
        # coef(lm(y ~ t + I(t^2/2) + I(t^3/6), huron))
        """581.305123883 -0.08972026661208 0.001282979900302 1.372984364555e-06""",
        1e-08,
    ),
    "raw trend of degree 12": (
        lambda: fit("co2 ~ trend(12)", datasets.load("co2")).fitted.iloc[[0, 200, 467]],
        # fitted(lm(c(co2) ~ poly(1:468, 12)))[c(1, 201, 468)]
        """316.547017893 331.3601671477 362.2158270037""",
        1e-12,
    ),
    "aliased power": (
        lambda: quietly("level ~ I(trend^2) + trend(3)", HURON).summary().coefficients.iloc[:, :2],
        # coef(summary(lm(y ~ I(t^2) + t + I(t * t) + I(t^3), huron)))[, 1:2]
        """581.305123883 0.4326689169827 0.0006414899501511 0.0008814494619724 -0.08972026661208
        0.03765698807751 2.288307274259e-07 5.854375188576e-06""",
        1e-08,
    ),
    "trend by season": (
        lambda: fit("passengers ~ trend(2):season() - 1", AIR).coefficients.iloc[:4],
        # coef(lm(y ~ cbind(t, t^2):f - 1, air))[1:4]
        """4.465875593923 -0.01167764176982 4.474625080662 -0.01336520161355""",
        1e-08,
    ),
    "events": (
        lambda: fit("level ~ trend(knots=30) + pulse('1876') + step(1930) + ramp(70)", HURON).coefficients,
        # coef(lm(y ~ t + pmax(0, t - 30) + I(t == 2) + I(t >= 56) + pmax(0, t - 70), huron))
        """581.2011439797 -0.07676629865744 0.07736859209543 0.8123886176088 -0.7915859900845 0.02167560757683""",
        1e-08,
    ),
    "waves": (
        lambda: fit("passengers ~ harmonic(12, [1, 3]) + calendar(0.348)", AIR).coefficients,
        # coef(lm(y ~ wave(t, 1/12) + wave(t, 3/12) + wave(t, 0.348), air))
        """280.2933595128 -39.47773096748 -27.94271285353 11.11006483854 -6.402641988351 0.3981981920589
        1.913971545948""",
        1e-08,
    ),
    "partial F of a pair": (
        lambda: fit("passengers ~ trend() + harmonic(12, 2)", AIR).harmonics()["F"].iloc[1],
        # drop1(lm(y ~ t + wave(t, 1/12) + wave(t, 2/12), air), test = "F")$F[4]
        """30.59813595392""",
        1e-08,
    ),
    "weights and subset": (
        lambda: fit("fconvict ~ tfr", CRIME, weights="1 / partic", subset="year > 1940").summary().coefficients,
        # coef(summary(lm(fconvict ~ tfr, crime, year > 1940, 1 / partic)))
        """307.8736401281 29.87067988318 10.30688425346 1.125591038603e-10 -0.06701938401153 0.008578458815907
        -7.812520343079 2.751359627534e-08""",
        1e-08,
    ),
    "weighted likelihood": (
        lambda: members(fit("ftheft ~ tfr", CRIME, weights="partic * (tfr > 2700)"), "nobs aic r_squared"),
        # with(list(m = lm(ftheft ~ tfr, crime, weights = partic * (tfr > 2700))), c(nobs(m), AIC(m),
        # summary(m)$r.squared))
        """29 239.0144156045 0.07016686822356""",
        1e-08,
    ),
    "predict": (
        lambda: fit("ftheft ~ log(tfr)", CRIME).predict({"tfr": [2500]}, "confidence", 0.8).drop(columns="se"),
        # predict(lm(ftheft ~ log(tfr), crime), list(tfr = 2500), interval = "confidence", level = 0.8)
        """40.5495630666 33.45967150309 47.63945463012""",
        1e-08,
    ),
    "anova": (
        lambda: anova(*(fit(f"level ~ trend({k})", HURON) for k in (1, 2, 4))).to_frame().iloc[1:],
        # anova(lm(y ~ t, huron), lm(y ~ poly(t, 2), huron), lm(y ~ poly(t, 4), huron))[-1, ]
        """95 99.74409648082 1 22.90053094938 21.38004202952 1.212928667643e-05 93 99.61390044752 2
        0.1301960332976 0.06077581061617 0.9410715294484""",
        1e-08,
    ),
    "Newey-West": (
        lambda: fit("level ~ trend(2)", HURON).vcov("HAC"),
        # NeweyWest(lm(y ~ t + I(t^2), huron))
        """0.2362092388838 -0.0142783077623 0.000144842310991 -0.0142783077623 0.001169511643107
        -1.309126313969e-05 0.000144842310991 -1.309126313969e-05 1.583440014106e-07""",
        1e-06,
    ),
    "Newey-West with a lag": (
        lambda: fit("level ~ trend(2)", HURON).vcov("HAC", 3).iloc[1],
        # NeweyWest(lm(y ~ t + I(t^2), huron), lag = 3, prewhite = FALSE)[2, ]
        """-0.006135258253411 0.0003993221687364 -4.02483423498e-06""",
        1e-06,
    ),
    "HC1": (
        lambda: fit("level ~ trend(2)", HURON).summary("HC1").coefficients["Std. Error"],
        # sqrt(diag(vcovHC(lm(y ~ t + I(t^2), huron), "HC1")))
        """0.245860008837 0.01352956191078 0.0001392918193819""",
        1e-07,
    ),
    "AR(2) by ML": (
        lambda: fit("level ~ trend()", HURON, errors=AR(2)).summary().coefficients.iloc[:, :3],
        # summary(gls(y ~ t, huron, correlation = corARMA(p = 2), method = "ML"))$tTable[, 1:3]
        """580.0915455254 0.4675598122946 1240.678797176 -0.02156813730992 0.008139948766197 -2.649664995373""",
        0.0001,
    ),
    "ARMA(1, 1) by REML": (
        lambda: members(fit("level ~ trend(2)", HURON, errors=ARMA(1, 1, "reml")), "loglik aic bic sigma"),
        # with(list(m = gls(y ~ t + I(t^2), huron, correlation = corARMA(p = 1, q = 1))), c(logLik(m), AIC(m),
        # BIC(m), m$sigma))
        """-110.6549801001 233.3099602002 248.6332215498 1.097911840038""",
        0.0001,
    ),
    "sequential F under AR(1)": (
        lambda: fit("level ~ trend()", HURON, errors=AR(1)).anova()["F-value"],
        # anova(gls(y ~ t, huron, correlation = corAR1(), method = "ML"))$F
        """3264202.942639 3.730802059992""",
        0.0001,
    ),
    "likelihood ratio": (
        lambda: anova(fit("level ~ trend()", HURON), fit("level ~ trend()", HURON, errors=AR(1)))["L.Ratio"].iloc[1],
        # anova(gls(y ~ t, huron, method = "ML"), gls(y ~ t, huron, correlation = corAR1(), method =
        # "ML"))$L.Ratio[2]
        """89.64550774082""",
        1e-06,
    ),
    "forecast from the last residuals": (
        lambda: fit("level ~ trend()", HURON, errors=AR(2)).forecast(3).point,
        # predict(arima(LakeHuron, c(2, 0, 0), xreg = 1:98, method = "ML"), 3, newxreg = 99:101)$pred
        """579.3972540047 578.8052253544 578.3680946536""",
        1e-06,
    ),
    "Durbin-Watson": (
        lambda: members(durbin_watson(fit("ftheft ~ trend(4)", CRIME)), "statistic p_value"),
        # unlist(dwtest(lm(ftheft ~ poly(year, 4), crime))[c("statistic", "p.value")])
        """1.034088433499 4.118722528735e-05""",
        0.0001,
    ),
    "Breusch-Godfrey": (
        lambda: members(breusch_godfrey(fit("log(passengers) ~ trend(2) + season()", AIR), 12), "statistic p_value"),
        # unlist(bgtest(lm(log(y) ~ t + I(t^2) + f, air), 12)[c("statistic", "p.value")])
        """72.2536030535 1.210331049525e-10""",
        1e-07,
    ),
    "Breusch-Pagan": (
        lambda: members(breusch_pagan(fit("log(passengers) ~ trend(2) + season()", AIR)), "statistic p_value"),
        # unlist(bptest(lm(log(y) ~ t + I(t^2) + f, air))[c("statistic", "p.value")])
        """26.75785485772 0.01342584574822""",
        1e-07,
    ),
}


@pytest.mark.parametrize(("ours", "expected", "rtol"), CASES.values(), ids=CASES)
def test_result_is_rs(ours, expected, rtol):
    np.testing.assert_allclose(np.ravel(np.asarray(ours(), float)), np.array(expected.split(), float), rtol)


def test_summary_prints_as_r_does():
    # summary(lm(ftheft ~ tfr + log(partic), crime))
    assert str(fit("ftheft ~ tfr + log(partic)", CRIME).summary()).split("\n\n", 1)[1].splitlines() == [
        "Residuals:",
        "     Min       1Q   Median       3Q      Max ",
        "-27.2810  -2.4110   0.1306   2.4879  21.3098 ",
        "",
        "Coefficients:",
        "              Estimate Std. Error t value Pr(>|t|)    ",
        "(Intercept) -4.521e+02  8.486e+01  -5.328 8.39e-06 ***",
        "tfr         -6.770e-03  3.893e-03  -1.739    0.092 .  ",
        "log(partic)  9.012e+01  1.443e+01   6.246 6.10e-07 ***",
        "---",
        "Signif. codes:  0 '***' 0.001 '**' 0.01 '*' 0.05 '.' 0.1 ' ' 1",
        "",
        "Residual standard error: 10.46 on 31 degrees of freedom",
        "  (4 observations deleted due to missingness)",
        "Multiple R-squared:  0.6221,\tAdjusted R-squared:  0.5977 ",
        "F-statistic: 25.51 on 2 and 31 DF,  p-value: 2.819e-07",
    ]


def test_longley_matches_the_certified_values_to_ten_digits():
    from statsmodels.datasets import longley

    # NIST Statistical Reference Datasets, linear least squares, Longley.
    certified = [-3482258.63459582, 15.0618722713733, -0.0358191792925910, -2.02022980381683]
    certified += [-1.03322686717359, -0.0511041056535807, 1829.15146461355]
    np.testing.assert_allclose(fit("TOTEMP ~ .", longley.load_pandas().data).coefficients, certified, rtol=1e-10)
