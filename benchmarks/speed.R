# R's side of speed.py, which sends 476 monthly values. Prints: race; function; median seconds; first answer.
suppressMessages(library(forecast))
given <- scan("stdin", quiet = TRUE)
t <- 1:500
all <- data.frame(u = t / 100, m = factor((t - 1) %% 12), w = 2 * pi * 0.348 * t)
past <- all[1:476, ]
ahead <- all[477:500, ]
model <- log(y) ~ u + I(u^2) + I(u^3) + m + cos(w) + sin(w)
columns <- model.matrix(delete.response(terms(model)), past)[, -1]

race <- function(name, label, rounds, work) {
  answer <- work(given)
  taken <- replicate(rounds, {
    y <- given * exp(rnorm(476, 0, 0.005))
    start <- Sys.time()
    work(y)
    as.numeric(Sys.time() - start, units = "secs")
  })
  cat(name, label, median(taken), format(answer, digits = 15), sep = ";")
  cat("\n")
}
seasonal <- function(y, h) {
  n <- length(y)
  known <- data.frame(u2 = all$u^2, u3 = all$u^3, cosine = cos(all$w), sine = sin(all$w))
  forecast(tslm(y ~ trend + u2 + u3 + season + cosine + sine, known[1:n, ], lambda = 0), known[n + 1:h, ])
}

race("forecast", "lm with predict", 200, function(y) {
  exp(predict(lm(model, cbind(past, y = y)), ahead, interval = "prediction"))[1]
})
race("forecast", "tslm with forecast", 50, function(y) seasonal(ts(y, frequency = 12), 24)$mean[1])
race("arma", "arima", 5, function(y) arima(log(y), c(2, 0, 0), xreg = columns, method = "ML")$loglik)
race("backtest", "tsCV", 1, function(y) tsCV(ts(y, frequency = 12), seasonal, h = 12, initial = 59)[60, 1])
