"""Laws: the dynamics of the log-price, and the clocks that they run on."""
