"""Helpers that recipes call."""
