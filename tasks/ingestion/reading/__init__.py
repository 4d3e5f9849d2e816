"""Reads a user's file: bytes, then a table of text, then named columns, then values."""
