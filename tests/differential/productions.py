"""The grammar of generated programs: a template a line, with holes in angle brackets.

    <int> <list> ...      a phrase of that kind; <int-command> is a command that gives one
    <I> <X> <S>           a variable that holds an integer, a number or any text
    <L> <D> <A>           ... a list, a dict of integers with a key k0, or an array of
                          integers with the keys 0 to 2. <L2> may be another than <L>.
    <+I>                  a new variable, which the template's blocks may use
    <C>                   a name that nothing else uses, so loops that count in it end
    <body> <loop> ...     a block (see composer.BLOCKS); <body:int> ends in an integer
    <call:int>            a call of a proc or method that gives an integer
    <lambda:int>          a lambda that takes an integer and gives one
    <view:D> <change:D>   a statement that shows or changes the template's <D>
    <@name>               the name of a helper, which is then defined

A template is used only where all that it `needs` is allowed:

    grow      values may double, as they must not at each turn of a long loop
    loop      inside a loop
    proc      inside a proc, method or lambda
    caught    an error will be caught
    dynamic   the proc may be one that needs a frame
    ordered   the program unsets no array element, so that the order is tclsh's
    unsets    the opposite
"""

import re
from collections import defaultdict
from typing import NamedTuple

HOLE = re.compile(r"<([+@]?[A-Za-z][\w:-]*)>")


class Rule(NamedTuple):
    pieces: list  # text and holes in turn
    topic: str
    needs: frozenset
    weight: float


RULES = defaultdict(list)


def rules(kind, topic, weight, templates, needs=""):
    """Add templates, which share the weight."""
    lines = [line.strip() for line in templates.strip().splitlines()]
    for line in lines:
        rule = Rule(
            HOLE.split(line), topic, frozenset(needs.split()), weight / len(lines)
        )
        RULES[kind].append(rule)


def words(kind, topic, weight, text):
    rules(kind, topic, weight, text.replace(" ", "\n"))
