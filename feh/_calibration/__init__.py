"""From market quotes to model parameters. See docs/pricing.md."""

from feh._calibration.fits import Fit, calibrate

__all__ = ["Fit", "calibrate"]
