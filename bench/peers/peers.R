# Rscript peers.R WORK < values: prints the version, the seconds of one warm call, and the answer, one a line.
values <- scan("stdin", quiet = TRUE)
monthly <- ts(values, frequency = 12)
version <- paste("R", getRversion())

use <- function(package) {
  if (!suppressMessages(requireNamespace(package, quietly = TRUE))) quit(status = 3)
  version <<- paste(package, packageVersion(package))
}

now <- function() as.numeric(Sys.time())

repeated <- function(work, seconds) {
  started <- now()
  calls <- 0
  repeat {
    value <- work()
    calls <- calls + 1
    if (now() - started >= seconds) return(list(seconds = (now() - started) / calls, value = value))
  }
}

report <- function(work, answer) {
  value <- repeated(work, 2)$value
  batches <- c()
  end <- now() + 1.5
  while (length(batches) < 3 || now() < end) batches <- c(batches, repeated(work, 0.02)$seconds)
  writeLines(c(version, sprintf("%.17g", c(median(batches), answer(value)))))
}

# arima starts a differenced model from a large variance, so its likelihood is not quite the exact one. The exact one at
# its estimates is that of the differenced series.
exact <- function(found) {
  orders <- found$arma
  changes <- monthly
  if (orders[6] > 0) changes <- diff(changes, differences = orders[6])
  if (orders[7] > 0) changes <- diff(changes, lag = 12, differences = orders[7])
  arima(changes, c(orders[1], 0, orders[2]), c(orders[3], 0, orders[4]),
    include.mean = "intercept" %in% names(coef(found)), fixed = coef(found), transform.pars = FALSE, method = "ML"
  )$loglik
}

switch(commandArgs(TRUE),
  likelihood = {
    n <- length(values)
    model <- makeARIMA(c(0.9, -0.4), 0.5, numeric())
    # KalmanLike concentrates the variance out; this puts it back at 1.
    report(
      function() KalmanLike(values, model),
      function(found) -n / 2 * (log(2 * pi) + 2 * found$Lik - log(found$s2) + found$s2)
    )
  },
  arma = report(function() arima(values, c(2, 0, 1)), exact),
  airline = report(function() arima(monthly, c(0, 1, 1), c(0, 1, 1)), exact),
  co2 = report(function() arima(monthly, c(2, 1, 2), c(1, 1, 1)), exact),
  automatic = {
    use("forecast")
    report(function() forecast::auto.arima(monthly), function(found) c(exact(found), length(coef(found)) + 1))
  },
  garch = {
    use("tseries")
    report(function() tseries::garch(values, c(1, 1), trace = FALSE), coef)
  },
  stop("Unknown work")
)
