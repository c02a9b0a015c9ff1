"""Work over many fits: comparing, backtesting, selecting, and fitting many series."""
