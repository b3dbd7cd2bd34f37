"""Proofs that take the domain in parts."""
