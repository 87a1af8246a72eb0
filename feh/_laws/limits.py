"""The ranges of the parameters. docs/limits.md lists them."""

MAX_PRICE = 1e100
MAX_MATURITY = 100.0
MAX_RATE = 2.0
MAX_SIGMA = 10.0
MAX_THETA = 100.0
MAX_GAMMA = 1e3
MAX_PIECES = 500

# Mechkov's form of an ordinary classical Heston model can be extreme: with a long-run variance θ near
# zero, σ = √θ is tiny, and both γ = ξ/(κ√θ) and the relative initial variance v₀/θ are huge.
MAX_REVERSION = 1e12
MAX_HESTON_GAMMA = 1e47
MAX_V0 = 1e40
MAX_INITIAL_VARIANCE = 1e8
MAX_VOL_OF_VOL = 1e22  # σ·γ·reversion, the classical ξ
