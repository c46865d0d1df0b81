"""python3 peers.py WORK < values: prints the version, the seconds of one warm call, and the answer, one a line."""

import sys
from statistics import median
from time import perf_counter

try:
    import numpy
    import statsmodels
    from statsmodels.tsa.statespace.structural import UnobservedComponents
except ImportError:
    sys.exit(3)

# Of the noise, the level, the slope and the season.
VARIANCES = [1, 0.09, 1e-4, 0.01]
DIFFUSE_STEPS = 13


def repeated(work, seconds):
    started, calls = perf_counter(), 0
    while calls == 0 or perf_counter() - started < seconds:
        work()
        calls += 1
    return (perf_counter() - started) / calls


def report(work, answer):
    repeated(work, 2)
    batches, end = [], perf_counter() + 1.5
    while len(batches) < 3 or perf_counter() < end:
        batches.append(repeated(work, 0.02))
    print(f"statsmodels {statsmodels.__version__}", median(batches), *map(float, answer), sep="\n")


values = numpy.loadtxt(sys.stdin)
# The default, which starts from a large variance, is timed. The answers come from the exact diffuse start.
usual, exact = (UnobservedComponents(values, "lltrend", seasonal=12, use_exact_diffuse=flag) for flag in (False, True))

if sys.argv[1] == "likelihood":
    # statsmodels counts 2π in the diffuse steps too.
    report(lambda: usual.loglike(VARIANCES), [exact.loglike(VARIANCES) + DIFFUSE_STEPS / 2 * numpy.log(2 * numpy.pi)])
else:
    found = exact.smooth(VARIANCES, cov_type="none")
    # Left to itself, smooth would also work out the covariance of the parameters, which is no part of smoothing.
    report(lambda: usual.smooth(VARIANCES, cov_type="none"), found.level.smoothed + found.seasonal.smoothed)
