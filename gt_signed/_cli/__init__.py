"""The gt-signed command."""
