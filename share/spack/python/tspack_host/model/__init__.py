"""Specs and versions as recipes see them. The rules behind them are in tspack."""
