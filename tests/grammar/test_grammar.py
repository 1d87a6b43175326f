"""Text to syntax, with no interpreter."""

import random
import subprocess
import sys

import pytest

from tcl2py.grammar import generating
from tcl2py.grammar.backslashes import unescape
from tcl2py.grammar.completeness import is_complete
from tcl2py.grammar.lists import ListFault, element_spans
from tcl2py.grammar.nodes import (
    Command,
    FunctionCall,
    Operation,
    Script,
    SyntaxFault,
    Variable,
    Word,
)
from tcl2py.grammar.parsing import (
    parse_expression,
    parse_list,
    parse_script,
    parse_template,
    whole_text,
)
from tcl2py.grammar.spellings import parse_boolean, parse_number
from tcl2py.grammar.splitting import split_script, split_template

PIECES = [*'a{}{}[["] \n\n  \\#;$()', "$a(", "{*}", "${", " {", ' "', "\\\n", "$b"]


def shown(node):
    """A node as a short text, in which `<>` marks a word."""
    if isinstance(node, list):
        return "".join(map(shown, node))
    if isinstance(node, Word):
        mark = "*" if node.expand else ""
        return f"{mark}<{shown(list(node.parts)) if node.text is None else node.text}>"
    if isinstance(node, Variable):
        index = "" if node.index is None else f"({shown(node.index)})"
        return f"${{{node.name}}}{index}"
    if isinstance(node, Script):
        return f"[{shown([c for c in node.items if isinstance(c, Command)])}]"
    if isinstance(node, Command):
        return shown(node.words) + ";"
    if isinstance(node, Operation):
        return f"({node.operator} {' '.join(map(shown, node.operands))})"
    if isinstance(node, FunctionCall):
        return f"{node.name}({' '.join(map(shown, node.arguments))})"
    return node


def flat_shown(part):
    """Like `shown`, for a part in the plain form that splitting gives."""
    if isinstance(part, str):
        return part
    mark, content = part
    if mark == "+":
        return "".join(map(flat_shown, content))
    if mark == "$":
        name, index = content
        return f"${{{name}}}" + ("" if index is None else f"({flat_shown(index)})")
    commands = ("".join(map(flat_word_shown, words)) + ";" for *_, words in content)
    return f"[{''.join(commands)}]"


def flat_word_shown(word):
    if isinstance(word, tuple) and word[0] == "*":
        return "*" + flat_word_shown(word[1])
    return f"<{flat_shown(word)}>"


def python(code, folder=None):
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, cwd=folder, text=True).strip()


def test_the_table_is_that_of_the_grammar():
    stored = (generating.FOLDER / "table.py").read_text("utf-8")
    assert stored == generating.table_text(), "run python -m tcl2py.grammar.generating"


@pytest.mark.parametrize(
    "modules, unwanted",
    [
        ("backslashes lists spellings", "lark re"),
        ("completeness splitting", "lark"),
    ],
)
def test_light_modules_stay_light(modules, unwanted):
    imports = "; ".join(f"import tcl2py.grammar.{name}" for name in modules.split())
    listing = (
        "import sys; before = set(sys.modules); {}; print(*set(sys.modules) - before)"
    )
    loaded = python(listing.format(imports)).split()
    assert not {*unwanted.split(), "tcl2py.runtime"} & set(loaded)


def test_a_file_named_like_an_option_of_lark_is_not_run(tmp_path):
    for name in ("regex", "interegular"):
        (tmp_path / f"{name}.py").write_text(f"print('{name}')")
    assert python("import tcl2py.grammar.parsing; import regex", tmp_path) == "regex"


@pytest.mark.parametrize(
    "text, expected",
    [
        ("a b;c\nd", "[<a><b>;<c>;<d>;]"),
        ("# x \\\n y\na #b", "[<a><#b>;]"),
        ('a {b {c} $d} "e $f"', "[<a><b {c} $d><e ${f}>;]"),
        ("a {b\\\n   c}", "[<a><b c>;]"),
        ("a\\ b\\x41 $ ]", "[<a bA><$><]>;]"),
        ("a $b::c(d$e) ${f(g)}", "[<a><${b::c}(d${e})><${f}(g)>;]"),
        ("a x[b [c];d]y", "[<a><x[<b><[<c>;]>;<d>;]y>;]"),
        ("{*}$a {*} {*}{b c}", "[*<${a}><*>*<b c>;]"),
    ],
)
def test_scripts(text, expected):
    assert shown(parse_script(whole_text(text))) == expected


@pytest.mark.parametrize(
    "text, message, position",
    [
        ("b {c", "missing close-brace", (2, 3)),
        ('b "c', 'missing "', (2, 3)),
        ("b [c\nd", "missing close-bracket", (2, 3)),
        ("b $c(d", "missing )", (2, 5)),
        ("b {c}d", "extra characters after close-brace", (2, 6)),
    ],
)
def test_a_faulty_script_keeps_the_commands_before_it(text, message, position):
    script = parse_script(whole_text("a\n" + text))
    assert shown(script) == "[<a>;]"
    assert script.fault.message == message
    assert script.source.position(script.fault.offset) == position


def test_a_body_keeps_its_place_in_the_file():
    (command,) = parse_script(whole_text("\nif 1 {\n  # why\n  b c\n}")).items
    comment, inner = parse_script(command.words[2]).items
    assert (comment.text, inner.text) == ("# why", "b c")
    assert inner.source.position(inner.start) == (4, 3)


@pytest.mark.parametrize(
    "text, expected",
    [
        ("1 + 2 * 3 - 4", "(- (+ 1 (* 2 3)) 4)"),
        ("-2 ** 3 ** 4", "(** (- 2) (** 3 4))"),
        ("1 ? 2 : 3 ? 4 : 5", "(? 1 2 (? 3 4 5))"),
        ('$a eq "b" || [c] && !no', "(|| (eq ${a} <b>) (&& [<c>;] (! no)))"),
        ("f() + g(1, (2))", "(+ f() g(1 2))"),
    ],
)
def test_expressions(text, expected):
    assert shown(parse_expression(whole_text(text))) == expected


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "empty expression"),
        ("1 +", "missing operand at _@_"),
        ("1 2", "missing operator at _@_"),
        ("(1", "unbalanced open paren"),
        ("1)", "unbalanced close paren"),
        ("1 ? 2", 'missing operator ":" at _@_'),
        ("1 : 2", 'unexpected operator ":" without preceding "?"'),
        ("abc", 'invalid bareword "abc"'),
    ],
)
def test_faulty_expressions(text, message):
    with pytest.raises(SyntaxFault) as raised:
        parse_expression(whole_text(text))
    assert raised.value.message.partition("\n")[0] == message


def test_templates_substitute_only_what_is_asked():
    text = "\\x41$b[c]"
    assert shown(parse_template(whole_text(text), "bcv")[0]) == "A${b}[<c>;]"
    assert shown(parse_template(whole_text(text), "v")[0]) == "\\x41${b}[c]"


def test_lists():
    words = parse_list(whole_text('a\\ b {c {d} \\}} "e\\tf"'))
    assert [word.text for word in words] == ["a b", "c {d} \\}", "e\tf"]
    with pytest.raises(SyntaxFault, match="unmatched open brace in list"):
        parse_list(whole_text("a {b {c}"))
    with pytest.raises(ListFault, match='dict element in quotes followed by "b"') as e:
        list(element_spans('"a"b c', "dict"))
    assert e.value.code == "TCL VALUE DICTIONARY JUNK"


def test_spellings():
    assert unescape("\\101\\u20ac\\n\\q\\\n  .") == "A€\nq ."
    texts = ["010", " -0x1f ", "1e3", "08", "1_0", ""]
    assert list(map(parse_number, texts)) == [8, -31, 1000.0, None, None, None]
    assert list(map(parse_boolean, ["Ye", "of", "o"])) == [True, False, None]


def growing_texts():
    chance = random.Random(9)
    for _ in range(600):
        text = ""
        for _ in range(8):
            text += "".join(chance.choices(PIECES, k=chance.randint(1, 3)))
            yield text


def test_scanning_a_growing_text_agrees_with_the_parser():
    for text in growing_texts():
        fault = parse_script(whole_text(text)).fault
        continued = text.replace("\\\\", "  ").endswith("\\\n")
        assert is_complete(text) != (fault.incomplete if fault else continued), text


@pytest.mark.parametrize(
    "opening, line", [("a {", "b {c}\n"), ("a [", "b [c]\n"), ('a "', "b $c\n")]
)
def test_a_growing_command_is_not_read_again(opening, line, monkeypatch):
    from tcl2py.grammar import completeness

    read = []

    def counted(function):
        return lambda *arguments: read.append(arguments) or function(*arguments)

    scanner = completeness._Scanner
    monkeypatch.setattr(scanner, "_note", counted(scanner._note))
    assert not any(is_complete(opening + line * count) for count in range(1, 200))
    assert len(read) < 200 * 20


def test_splitting_agrees_with_the_parser():
    for text in growing_texts():
        script = parse_script(whole_text(text))
        if script.fault is None:
            assert flat_shown(("[", split_script(text))) == shown(script), text
        parts, fault = parse_template(whole_text(text), "bcv")
        if fault is None:
            assert flat_shown(("+", split_template(text, "bcv"))) == shown(parts), text
