"""Random forms of codes, plates and source code, so that no model learns a fixed list of them."""

from __future__ import annotations

import random
import re
import string
from collections.abc import Callable, Mapping, Sequence

# A rule is a list of forms, of which one is drawn. In a form, <name> is another rule, or something from `atoms`.
Grammar = Mapping[str, Sequence[str]]

DEEPEST = 5  # from here on each rule takes its first form, which ends the recursion
_RULE = re.compile(r"<([a-z]+)>")

PROGRAM: Grammar = {
    "statement": [
        "<value>", "<place> <assign> <sum><end>", "<keyword> <sum><opening>", "<keyword> (<sum>)<opening>",
        "<name>(<items>)<end>", "<keyword> <name>(<items>)<opening>", "<comment> <word> <word>", "<closing>",
        "<name> <argument> <argument>", "<string>: <value>,", "<<name>>", "</<name>>",
    ],
    "sum": ["<value>", "<value> <operator> <sum>", "<value><operator><value>", "<prefix><value>"],
    "value": ["<name>", "<place>", "<number>", "<string>", "<name>(<items>)", "[<items>]", "{<items>}", "(<sum>)"],
    "place": ["<name>", "<name>", "<place><member><name>", "<name>[<sum>]"],
    "items": ["<name>", "", "<sum>", "<value>, <items>", "<name>=<value>"],
    "argument": ["<name>", "-<name>", "--<name>=<value>", "<path>", "$<name>", "| <name>", "> <path>"],
    "path": ["<name>", "<path>/<name>", "<path>\\<name>", "<name>.<name>", "~/<name>", "*.<name>"],
    "string": ['"<word>"', "'<word>'", "`<name>`", '"<path>"'],
    "assign": ["=", "=", "=", "+=", "-=", ":=", "|=", "=>"],
    "operator": ["+", "-", "*", "/", "%", "^", "&", "|", "<", ">", "<=", ">=", "==", "!=", "&&", "||", "?"],
    "prefix": ["-", "!", "*", "&", "~", "@", "++", "_"],
    "member": [".", ".", ".", "->", "::"],
    "keyword": ["if", "for", "while", "return", "else", "case", "def", "let", "int", "class", "import"],
    "comment": ["#", "//", "/*", "--", ";"],
    "opening": [":", " {", ";", ""],
    "closing": ["}", "};", ")", "]", "})", "],"],
    "end": ["", ";"],
}  # fmt: skip


def expand(
    form: str, grammar: Grammar, atoms: Mapping[str, Callable[[], str]], rng: random.Random, depth: int = 0
) -> str:
    """The form with each rule in it replaced, down to the atoms."""

    def replaced(rule: re.Match[str]) -> str:
        if rule[1] in atoms:
            return atoms[rule[1]]()
        forms = grammar[rule[1]]
        return expand(rng.choice(forms) if depth < DEEPEST else forms[0], grammar, atoms, rng, depth + 1)

    return _RULE.sub(replaced, form)


def grouped_code(rng: random.Random, length: int, joints: Sequence[str]) -> str:
    """About `length` characters, in runs of capitals, of digits or of both, with one of `joints` between the runs."""
    pools = string.ascii_uppercase, string.digits, string.digits, string.ascii_uppercase + string.digits
    code = ""
    while len(code) < length:
        run = "".join(rng.choices(rng.choice(pools), k=min(rng.randint(1, 5), length - len(code))))
        code += (rng.choice(joints) if code else "") + run
    return code
