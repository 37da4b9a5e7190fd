"""Works out a workbook's plain formulas, only to see whether their stored results can be right."""

from __future__ import annotations

import ast
import operator
import re
from collections.abc import Callable, Mapping

from castin.inputs.sheets import Cell, Place, place_of

_CELL = r"\$?[A-Z]{1,3}\$?\d+"
_REFERENCE = re.compile(rf"(?<![\w.])(?:(?:'([^']+)'|([\w.]+))!)?({_CELL})(?::({_CELL}))?(?![\w(])")
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_FUNCTIONS: dict[str, Callable[[list[float]], float]] = {
    "SUM": sum,
    "MAX": max,
    "MIN": min,
    "ABS": lambda values: abs(values[0]),
}
_LONGEST = 1000
# Cells to look at in one workbook, which bounds the time.
_EFFORT = 2_000_000


class Calculator:
    """It knows + − * /, references, SUM, MAX, MIN and ABS."""

    def __init__(
        self, rows: Mapping[str, list[list[Cell]]], formulas: Mapping[str, Mapping[Place, str]]
    ) -> None:
        self._rows, self._formulas = rows, formulas
        self._results: dict[tuple[str, Place], float | None] = {}
        self._effort = _EFFORT

    def result(self, sheet: str, place: Place) -> float | None:
        """None if the formula, or one that it uses, is beyond it."""
        key = sheet, place
        if key not in self._results:
            # A formula that uses itself finds this.
            self._results[key] = None
            try:
                self._results[key] = self._work_out(sheet, self._formulas[sheet][place])
            except (ArithmeticError, LookupError, RecursionError, SyntaxError, ValueError):
                return None
        return self._results[key]

    def _work_out(self, sheet: str, formula: str) -> float:
        if len(formula) > _LONGEST or re.search(r'["\\#]', formula):
            raise ValueError(formula)
        references: dict[str, list[Cell]] = {}

        def named(found: re.Match[str]) -> str:
            name = f"_{len(references)}"
            references[name] = self._cells(found[1] or found[2] or sheet, found[3], found[4] or found[3])
            return name

        source = _REFERENCE.sub(named, formula).strip().removeprefix("=")
        if not re.fullmatch(r"[\dA-Z_ .,()*/+-]+", source) or re.search(r"\d[A-DF-Z]", source):
            raise ValueError(formula)
        return _value(ast.parse(source, mode="eval").body, references)

    def _cells(self, sheet: str, first: str, last: str) -> list[Cell]:
        (top, left), (bottom, right), rows = place_of(first), place_of(last), self._rows[sheet]
        self._effort -= abs((bottom - top + 1) * (right - left + 1))
        if self._effort < 0 or bottom < top or right < left:
            raise ValueError(last)
        cells: list[Cell] = []
        for line in range(top, bottom + 1):
            for column in range(left, right + 1):
                if (line, column) not in self._formulas[sheet]:
                    inside = line <= len(rows) and column < len(rows[line - 1])
                    cells.append(rows[line - 1][column] if inside else "")
                elif (result := self.result(sheet, (line, column))) is not None:
                    cells.append(result)
                else:
                    raise ValueError(first)
        return cells


def _value(node: ast.expr, references: Mapping[str, list[Cell]]) -> float:
    match node:
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.Name(id=name) if len(references[name]) == 1 and not _is_text(references[name][0]):
            return float(references[name][0] or 0)
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return _value(operand, references) * (-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left=left, op=sign_between, right=right):
            return _OPERATORS[type(sign_between)](_value(left, references), _value(right, references))
        case ast.Call(func=ast.Name(id=name), args=arguments):
            values: list[float] = []
            for argument in arguments:
                if isinstance(argument, ast.Name):
                    values += (cell for cell in references[argument.id] if isinstance(cell, float))
                else:
                    values.append(_value(argument, references))
            return _FUNCTIONS[name](values)
    raise ValueError(node)


def _is_text(cell: Cell) -> bool:
    return isinstance(cell, str) and cell != ""
