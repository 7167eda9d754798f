"""Brunet-Moret's library, and the other methods of his paper."""
