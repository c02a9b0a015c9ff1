"""R-style regression for time series."""
