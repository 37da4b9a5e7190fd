"""Changes a project file's values, and leaves everything else in it as the user wrote it."""

import re
import tomllib
from collections.abc import Mapping, MutableMapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from castin_plugin.errors import ServiceError
from castin_plugin.text import decode, encode_like

Values = dict[str, Any]
_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^\\"])*"|\'[^\']*\'|(#[^\n]*)', re.DOTALL
)
_HEADING = "# castin project file. Units: mm, kN, N/mm², degrees.\n"
_BY_HAND = "it is written in a way that castin cannot change safely; make this change in an editor"


@dataclass(frozen=True)
class Edit:
    table: str
    # A JSON merge patch: tables are merged, and None removes a key. None itself removes the entry.
    values: Values | None = field(default_factory=dict)
    # For a list of tables, one of these. `entry` has the keys that tell which one it is, and None for those
    # that it must not have; it is added if there is none. `was` is a whole entry, which must still be there.
    entry: Values | None = None
    was: Values | None = None


def values_of(name: str, data: bytes) -> Values:
    try:
        return tomllib.loads(decode(data))
    except (ValueError, RecursionError) as error:
        raise ServiceError(
            f"{name} is not valid TOML, and is left as it is until you mend it: {error}"
        ) from None


def edited(name: str, data: bytes, edits: Sequence[Edit]) -> bytes:
    """Raises ServiceError unless the result reads as exactly these changes."""
    expected = values_of(name, data)
    text = decode(data) if data else _HEADING
    try:
        for edit in edits:
            text = _applied(text, expected, edit)
        changed = encode_like(text, data)
        if _filled(tomllib.loads(decode(changed))) == _filled(expected):
            return changed
    except (TOMLKitError, TypeError, ValueError, AttributeError):
        pass
    raise ServiceError(f"{name}: {_BY_HAND}")


def _filled(values: Values) -> str:
    """As text, in which true is not 1, and nan equals itself."""

    def ordered(value: object) -> object:
        if isinstance(value, dict):
            return sorted((key, ordered(one)) for key, one in value.items() if one not in ({}, []))
        return [*map(ordered, value)] if isinstance(value, list) else value

    return repr(ordered(values))


def _applied(text: str, expected: Values, edit: Edit) -> str:
    """Makes the same change in `expected`."""
    blocks = _blocks(text)
    held = [tomllib.loads(block).get(edit.table) for block in blocks]
    if edit.entry is None and edit.was is None:
        _merge(expected.setdefault(edit.table, {}), edit.values or {})
        _change_table(blocks, held, edit)
    else:
        _change_entry(blocks, held, expected.setdefault(edit.table, []), edit)
    return "".join(blocks)


def _change_table(blocks: list[str], held: list[Any], edit: Edit) -> None:
    places = [index for index, values in enumerate(held) if values is not None]
    for key, value in (edit.values or {}).items():
        if not places and value is not None:
            places.append(_add(blocks, len(blocks), f"[{edit.table}]\n"))
            held.append({})
        for index in ([index for index in places if key in held[index]] or places)[:1]:
            body, tail = _split(blocks[index])
            document: Any = tomlkit.parse(body)
            _merge(document[edit.table], {key: value})
            blocks[index] = _with_comments(document.as_string(), body) + tail


def _change_entry(blocks: list[str], held: list[Any], entries: list[Values], edit: Edit) -> None:
    places = [(index, n) for index, values in enumerate(held) for n in range(len(values or ()))]
    found = next((number for number, entry in enumerate(entries) if _is_meant(entry, edit)), None)
    if found is None and edit.was is not None:
        raise ServiceError("this entry has been changed or removed in the file meanwhile; open it again")
    patch = edit.values
    if found is None:
        # It comes last, so that no entry of the user's gives way to it.
        found, patch = len(entries), {**(edit.entry or {}), **(patch or {})}
        entries.append({})
        if held[0] is None:
            after = places[-1][0] + 1 if places else len(blocks)
            places.append((_add(blocks, after, f"[[{edit.table}]]\n"), 0))
        else:
            # The list is written inline, before the first table.
            places.append((0, found))
    index, number = places[found]
    body, tail = _split(blocks[index])
    document: Any = tomlkit.parse(body)
    written = document[edit.table]
    if number == len(written):
        written.append(tomlkit.inline_table())
    if patch is None:
        del entries[found], written[number]
    else:
        _merge(entries[found], patch)
        _merge(written[number], patch)
    # An entry under a heading is its whole block.
    blocks[index] = _with_comments(document.as_string() if written or not index else "", body) + tail


def _is_meant(entry: Values, edit: Edit) -> bool:
    if edit.was is not None:
        return entry == edit.was
    return bool(edit.entry) and all(entry.get(key) == value for key, value in (edit.entry or {}).items())


def _merge(table: MutableMapping[str, Any], patch: Mapping[str, Any]) -> None:
    """For plain values and for tomlkit's alike."""
    for key, value in patch.items():
        if value is None:
            table.pop(key, None)
        elif isinstance(value, dict) and isinstance(table.get(key), dict):
            _merge(table[key], value)
        elif type(table) is dict:
            table[key] = _plain(value)
        else:
            table[key] = _item(_plain(value))


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(one) for key, one in value.items() if one is not None}
    return [*map(_plain, value)] if isinstance(value, list) else value


def _item(value: Any) -> Any:
    """Tables inline, as one under its own heading would take the keys that follow it."""
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _item(one) for key, one in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_item, value))
        return array.multiline(any(isinstance(one, dict) for one in value))
    return tomlkit.item(value)


def _blocks(text: str) -> list[str]:
    """What stands before the first table, and then each table or entry with those inside it.

    Given the whole file, tomlkit would move a list's scattered entries together.
    """
    blocks, root = [""], None
    for line in re.findall(r".*\n|.+", text):
        if line.lstrip().startswith("[") and _parsed(blocks[-1]) is not None and (heading := _parsed(line)):
            [(name, inner)] = heading.items()
            if name != root or not (isinstance(inner, dict) and inner):
                blocks.append("")
            root = name
        blocks[-1] += line
    return blocks


def _parsed(text: str) -> Values | None:
    try:
        return tomllib.loads(text)
    except ValueError:
        return None


def _split(block: str) -> tuple[str, str]:
    """Its values, and the comments and empty lines after them, which are mostly about what follows."""
    lines = re.findall(r".*\n|.+", block)
    end = len(lines)
    while end and lines[end - 1].lstrip()[:1] in ("", "#"):
        end -= 1
    return _ended("".join(lines[:end])), "".join(lines[end:])


def _add(blocks: list[str], index: int, heading: str) -> int:
    before, tail = _split(blocks[index - 1]) if index < len(blocks) else (_ended(blocks[-1]), "")
    gap = "\n" * bool(before and not before.endswith("\n\n"))
    blocks[index - 1 : index] = [before + gap, heading + tail]
    return index


def _with_comments(changed: str, earlier: str) -> str:
    """The comments of a key or an entry that has gone stay behind."""
    kept, changed = _comments(changed), _ended(changed)
    for comment in _comments(earlier):
        if comment in kept:
            kept.remove(comment)
        else:
            changed += f"{comment}\n"
    return changed


def _comments(text: str) -> list[str]:
    return [*filter(None, _STRING_OR_COMMENT.findall(text))]


def _ended(text: str) -> str:
    return text + "\n" * (text[-1:] not in ("", "\n"))
