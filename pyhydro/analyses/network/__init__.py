"""Floods at any site, from a network of gauges.

A site's GEV has three working parameters, which are nearly uncorrelated: the logarithm of its
median, the logarithm of its scale over its median, and its shape.
"""
