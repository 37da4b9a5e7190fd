"""Hands the page the texts that all hosts share as a tree, so that it never parses HTML."""

from html.parser import HTMLParser
from typing import Any

_TAGS = frozenset({"p", "b", "br", "sub", "span", "ul", "li", "table", "tr", "td", "img", "pre"})
_EMPTY = frozenset({"br", "img"})
# The rest is spacing for Qt.
_STYLES = {"color": "color", "white-space": "whiteSpace"}


def tree_of(html: str) -> list[Any]:
    """Each item is a text, or a list of a tag, its properties and its children."""
    builder = _Builder()
    builder.feed(html)
    builder.close()
    return builder.open[0]


class _Builder(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open: list[list[Any]] = [[]]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        rules = (rule.strip().partition(":") for rule in given.get("style", "").split(";"))
        style = {_STYLES[name]: value for name, _, value in rules if name in _STYLES}
        if "align" in given:
            style["textAlign"] = given["align"]
        properties: dict[str, object] = {"style": style}
        if given.get("src", "").startswith("data:image/"):
            properties["src"] = given["src"]
        node = [tag if tag in _TAGS else "span", properties]
        self.open[-1].append(node)
        if tag not in _EMPTY:
            self.open.append(node)

    def handle_endtag(self, tag: str) -> None:
        if tag not in _EMPTY:
            self.open.pop()

    def handle_data(self, data: str) -> None:
        self.open[-1].append(data)
