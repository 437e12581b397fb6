"""Asking what a result says without quoting it. `test_texts.py` holds the wording."""

import re


def flat(result):
    """Return what a result prints, as one line."""
    return " ".join(str(result).split())


def codes(result):
    return [note.code for note in result.notes]


def note(result, code):
    """Return a result's only note with this code."""
    [found] = [each for each in result.notes if each.code == code]
    return found


def numbers(text):
    """Return the numbers in a text, in their order."""
    return [float(found.replace(",", "")) for found in re.findall(r"(?<![\w.])-?\d+(?:,\d{3})*(?:\.\d+)?", text)]
