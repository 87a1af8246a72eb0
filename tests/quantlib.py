"""QuantLib's finite differences for Heston barriers: an outside check, and a peer in the benchmarks."""

import QuantLib as ql


def heston_touch(model, barrier, days, grid):
    """The chance that a feh.Heston touches a lower barrier in days/360, on a (time, price, variance) grid.

    A down-and-out put struck below its barrier is worth only its rebate, here with no discounting.
    """
    today, count = ql.Date(2, 1, 2025), ql.Actual360()
    ql.Settings.instance().evaluationDate = today
    curves = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, rate, count)) for rate in (0, model.q - model.r)
    )
    variance, speed = model.sigma**2, model.reversion
    spot, noise = ql.QuoteHandle(ql.SimpleQuote(model.spot)), speed * model.gamma * model.sigma
    process = ql.HestonProcess(*curves, spot, model.v0 * variance, speed, variance, noise, model.rho)
    payoff, expiry = ql.PlainVanillaPayoff(ql.Option.Put, barrier / 2), ql.EuropeanExercise(today + days)
    option = ql.BarrierOption(ql.Barrier.DownOut, barrier, 1.0, payoff, expiry)
    option.setPricingEngine(ql.FdHestonBarrierEngine(ql.HestonModel(process), *grid))
    return option.NPV()
