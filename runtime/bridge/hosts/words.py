"""Which words of a command are options and blocks. Calls and the compiler share this."""

from __future__ import annotations

from tcl2py.runtime.values.conversions import Spelled, as_number, to_str

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Mapping, Sequence

    from tcl2py.runtime.values.conversions import Value


def option_text(word: Value) -> str | None:
    """The word's text if it has the form of an option. `-5` and `-Inf` do not."""
    if type(word) in (list, tuple) and len(word) == 1:
        return option_text(word[0])
    if isinstance(word, Spelled):
        return option_text(word.original)
    if not isinstance(word, str) or word[:1] != "-":
        return None
    is_name = word[1:].replace("-", "_").isidentifier() and word[1] != "-"
    return to_str(word) if word == "--" or is_name and as_number(word) is None else None


def option_spelling(text: str) -> str:
    """`-max-skew` gives `-max_skew`."""
    return "-" + text[1:].replace("-", "_")


def named_option(text: str, known: Collection[str], takes_any: bool) -> str | None:
    """The declared option that a word names, in full or by a unique prefix."""
    spelling = option_spelling(text)
    if spelling in known:
        return spelling
    matches = [option for option in known if option.startswith(spelling)]
    return matches[0] if len(matches) == 1 and not takes_any else None


def ends_in_block(
    words: Sequence[Value], minimum: int, forms: Mapping[str, int], is_required: bool
) -> bool:
    """Whether the last of the words that are not options goes to a "last" block.
    A word that is not known yet is None."""
    if len(words) <= minimum:
        return False
    if forms:
        before = None if words[0] is None else forms.get(to_str(words[0]))
        if before is None or len(words) <= before:
            return False
    last = words[-1]
    if is_required or last is None or callable(last):
        return True
    return as_number(last) is None and option_text(last) is None
