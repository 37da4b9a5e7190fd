"""Renders the templates. Every value is escaped, and a page may load nothing and run only its own script."""

import base64
import hashlib
from datetime import datetime
from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from castin.outputs.html.formulas import prose, sentence, typeset
from castin_plugin import scope, wording


def _printable(value: object) -> object:
    return wording.plain(value) if type(value) is str else value


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        finalize=_printable,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    for name in (
        "check_title",
        "counted",
        "figure_value",
        "kind_title",
        "label_of",
        "number",
        "plain",
        "quantity",
        "ratio",
        "size_text",
        "status_name",
        "status_word",
    ):
        environment.filters[name] = getattr(wording, name)
    environment.globals.update(prose=prose, sentence=sentence, typeset=typeset)
    environment.globals.update(
        rests_on=scope.rests_on, out_of_scope=scope.out_of_scope, other_notes=scope.other_notes
    )
    return environment


def read_template(name: str) -> str:
    return files(__package__).joinpath("templates", name).read_text("utf-8")


def render(template: str, more_style: str = "", **values: object) -> str:
    style, script = read_template("page.css"), read_template("page.js")
    return (
        templates()
        .get_template(template)
        .render(
            style=Markup(style + more_style),
            script=Markup(script),
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            written=f"{datetime.now().astimezone():%Y-%m-%d %H:%M %Z}",
            **values,
        )
    )


def css_string(text: str) -> str:
    """With all but letters and digits escaped, so that no text can end the string or the style."""
    return '"' + "".join(c if c.isalnum() else f"\\{ord(c):06x} " for c in wording.plain(text)) + '"'
