"""A formula's fixed and random terms. formulaic expands the operators; it is never asked to evaluate."""

import re
from typing import NamedTuple

from formulaic import Formula
from formulaic.errors import FormulaicError

from pacflow.stats.formula.words import FormulaError, Words, read_words

Product = tuple[str, ...]  # a term, as the code of its factors; empty for the intercept
_MOST_TERMS = 200


class Grouped(NamedTuple):
    """The correlated random effects `(terms | by)`."""

    terms: list[Product]
    by: Product


class Model(NamedTuple):
    words: Words
    fixed: list[Product]
    random: list[Grouped]

    def label(self, term: Product) -> str:
        return ":".join(map(self.words.typed, term)) or "intercept"

    def random_label(self, part: Grouped) -> str:
        slopes = [self.label(term) for term in part.terms if term]
        opening = [] if () in part.terms and slopes else ["1" if () in part.terms else "0"]
        return f"({' + '.join(opening + slopes)} | {self.label(part.by)})"


def parse(formula: str) -> Model:
    """Raises `FormulaError` if the text is not a formula."""
    words = read_words(formula)
    rest, bars = _split_bars(words.right)
    random = []
    for bar in bars:
        sides = re.fullmatch(r"([^|]*[^|\s][^|]*)(\|\|?)([^|]+)", bar)
        groups = [by for by in _expand(sides[3], words) if by] if sides else []
        if not sides or not groups or not (terms := _expand(sides[1], words)):
            raise FormulaError("a random term must have the form (1 | subject) or (age | subject)")
        parts = [[term] for term in terms] if sides[2] == "||" else [terms]
        random += [Grouped(part, by) for by in groups for part in parts]
    fixed = _expand(rest, words)
    if not fixed:
        raise FormulaError("it has no fixed term, not even the intercept")
    return Model(words, fixed, random)


def _split_bars(code: str) -> tuple[str, list[str]]:
    """The code without its random terms, and the inside of each."""
    rest, bars, depth, start = [], [], 0, 0
    for index, sign in enumerate(code + "+"):
        depth += (sign == "(") - (sign == ")")
        if depth == 0 and sign in "+-":
            summand, start = code[start:index], index
            bar = re.fullmatch(r"\s*\+?\s*\((.*\|.*)\)\s*", summand)
            if "|" in summand and not bar:
                raise FormulaError("a random term must be added in parentheses, as in + (1 | subject)")
            if bar:
                bars.append(bar[1])
            else:
                rest.append(summand)
    return "".join(rest).strip() or "1", bars


def _expand(code: str, words: Words) -> list[Product]:
    wrong = FormulaError(f"'{' '.join(words.typed(code).split())}' is not a sum of terms")
    if code.count("*") - 2 * code.count("**") > 12 or re.search(r"\)\s*\*\*\s*(\d\d|[6-9])", _outside(code)):
        raise FormulaError("it has too many interactions")
    try:
        expanded = Formula(code)
    except (FormulaicError, SyntaxError, ValueError, TypeError, RecursionError, StopIteration):
        raise wrong from None
    terms = [tuple(factor.expr for factor in term.factors) for term in expanded]  # type: ignore[attr-defined]
    terms = [() if term == ("1",) else term for term in terms]
    if not all(re.search(r"\bv\d", factor) for term in terms for factor in term):
        raise wrong
    if len(terms) > _MOST_TERMS:
        raise FormulaError("it has too many interactions")
    return terms


def _outside(code: str) -> str:
    """The code without the arguments of functions, in which ^ is a power and not a crossing."""
    kept, calls = "", []
    for match in re.finditer(r"\w*\(|.", code):
        if match[0].endswith("("):
            calls.append(len(match[0]) > 1)
        kept += "" if any(calls) else match[0]
        if match[0] == ")" and calls:
            calls.pop()
    return kept
