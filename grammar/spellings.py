"""The numbers and booleans that a text can spell."""

from __future__ import annotations

WHITESPACE = " \t\n\r\v\f"
_BASES = {"x": 16, "o": 8, "b": 2}
_BOOLEANS = {
    word[:length]: truth
    for truth, words in ((True, "true yes on"), (False, "false no off"))
    for word in words.split()
    for length in range(2 if word[0] == "o" else 1, len(word) + 1)
}


def parse_number(text: str) -> int | float | None:
    """The number that the text spells, or None."""
    if not text.isascii():
        return None
    if text.isdigit() and (text[0] != "0" or len(text) == 1):
        return int(text)
    if "." in text:
        try:
            return None if "_" in text else float(text)
        except ValueError:
            return None
    text = text.strip(WHITESPACE)
    digits = text[1:] if text[:1] in ("+", "-") else text
    if not digits or digits[0] not in "0123456789.iInN" or "_" in text:
        return None
    try:
        if digits.isdigit():
            return int(text, 8 if digits[0] == "0" else 10)
        if digits[0] == "0" and digits[1].lower() in _BASES:
            return int(text, _BASES[digits[1].lower()]) if digits.isalnum() else None
        if digits[-1] == ")" and digits[:4].lower() == "nan(":
            payload = digits[4:-1].replace(" ", "")
            int(payload, 16)
            return float("nan") if len(payload) <= 13 else None
        return float(text) if digits[-1] > " " else None
    except ValueError:
        return None


def parse_boolean(text: str) -> bool | None:
    """The truth that a word such as `yes` or `of` spells, or None."""
    return _BOOLEANS.get(text.lower())
