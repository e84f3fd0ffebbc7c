"""Theorem 3.1: its objective, its two programs as written, then their scaled and large forms."""
