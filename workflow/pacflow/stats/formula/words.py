"""The words of a formula. This needs no numerical library, so that a study can be checked at every start."""

import re
from typing import NamedTuple

OUTCOME = "value"
FUNCTIONS = (
    *("I", "log", "log2", "log10", "log1p", "exp", "sqrt", "abs", "pmin", "pmax", "scale", "center"),
    *("poly", "ns", "bs", "c", "factor", "as.factor", "as.numeric", "relevel"),
)
_ARGUMENTS = ("base", "center", "scale", "degree", "raw", "df", "knots", "ref")
_CONSTANTS = {"TRUE": "True", "FALSE": "False"}
_WORD = re.compile(
    r"""`(?P<quoted>[^`]+)`|(?P<text>"[^"]*"|'[^']*')
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
    |(?P<name>[^\W\d][\w.]*)(?P<role>\s*\(|\s*=(?!=))?|(?P<sign>[<>=!]=|[-+*/:^~|(),<>\s])|(?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)


class FormulaError(ValueError):
    """The formula is wrong, whatever the data. The message is a clause that says how."""


class Words(NamedTuple):
    """The two sides of a formula, in which the user's names are v0, v1, ... and their texts t0, t1, ..."""

    left: str
    right: str
    names: dict[str, str]
    texts: dict[str, str]

    def predictors(self) -> list[str]:
        """The columns that the right side names, as typed."""
        return list(dict.fromkeys(self.names[key] for key in re.findall(r"\bv\d+\b", self.right)))

    def typed(self, code: str) -> str:
        """A part of either side in the user's words."""
        code = re.sub(r"\s*\*\*\s*", "^", code).replace("as_", "as.")
        words = self.names | {key: f'"{text}"' for key, text in self.texts.items()}
        words |= {ours: theirs for theirs, ours in _CONSTANTS.items()}
        return re.sub(r"\w+", lambda match: words.get(match[0], match[0]), code)


def read_words(formula: str) -> Words:
    names: dict[str, str] = {}
    texts: dict[str, str] = {}

    def code(match: re.Match[str]) -> str:
        name, role = match["quoted"] or match["name"], (match["role"] or "").strip()
        if match["other"]:
            raise FormulaError(
                f"'{match[0]}' has no meaning in a formula; put an unusual column name between backticks"
            )
        if match["text"]:
            return " " + texts.setdefault(match["text"][1:-1], f"t{len(texts)}") + " "
        if role == "(" and name not in FUNCTIONS:
            raise FormulaError(f"{name}() is not among the functions of a formula: {', '.join(FUNCTIONS)}")
        if role == "=" and name not in _ARGUMENTS:
            raise FormulaError(f"no function of a formula has the argument '{name}'")
        if role:
            return f" {name.replace('.', '_')}{role}"
        if name:
            constant = _CONSTANTS.get(match["name"])
            return " " + (constant or names.setdefault(name, f"v{len(names)}")) + " "
        return "**" if match[0] == "^" else " " if match[0].isspace() else match[0]

    if len(formula) > 2000:
        raise FormulaError("it is longer than 2,000 characters")
    sides = _WORD.sub(code, formula).split("~")
    if len(sides) != 2 or not all(side.strip() for side in sides):
        raise FormulaError(f"it must have the form '{OUTCOME} ~ age + (1 | subject)'")
    if any(side.count("(") != side.count(")") for side in sides):
        raise FormulaError("its parentheses do not match")
    left, right = (side.strip() for side in sides)
    words = Words(left, right, *({key: word for word, key in each.items()} for each in (names, texts)))
    if {words.names[key] for key in re.findall(r"\bv\d+\b", left)} != {OUTCOME}:
        raise FormulaError(f"the left of ~ must be '{OUTCOME}', which stands for each measure in turn")
    if OUTCOME in words.predictors():
        raise FormulaError(f"'{OUTCOME}' cannot stand on the right of ~")
    return words
