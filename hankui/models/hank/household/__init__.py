"""Households' choices and their distribution, at given prices."""
