"""Reads YAML that people write, so that an error can name its line.

Every scalar stays text until a schema gives it a type: YAML's own guesses would turn the rate 0.0172463
into a float, section 2.10 into 2.1 and the CIC 0522 into an octal number.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from tariffs.decoding import codec_for

Place = tuple[str | int, ...]
MOST_VALUES = 2_000_000
MOST_DEPTH = 20


class YamlFileError(Exception):
    pass


@dataclass(frozen=True)
class YamlFile:
    path: Path
    data: dict[str, Any]
    lines: dict[Place, int]

    def problem(self, place: Sequence[str | int], message: str) -> str:
        found: Place = ()
        for step in place:
            # Schemas add steps of their own, such as a union's tag, that the file does not have.
            if (*found, step) in self.lines:
                found = (*found, step)
        shown = (*found, place[-1]) if place and isinstance(place[-1], str) and place[-1] not in found else found
        name = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in shown).lstrip(".")
        return f"{self.path}, line {self.lines[found]}: {name + ': ' if name else ''}{message}"

    def problems(self, error: ValidationError) -> str:
        return "\n".join(self.problem(item["loc"], _plain_message(dict(item))) for item in error.errors())


def _plain_message(item: dict[str, Any]) -> str:
    match item["type"]:
        case "missing":
            return "this is required"
        case "extra_forbidden":
            return "this key is not known"
        case "union_tag_invalid":
            return f"{item['ctx']['tag']!r} is not one of {item['ctx']['expected_tags']}"
        case "union_tag_not_found":
            return f"{item['ctx']['discriminator']} is required"
        case "value_error":
            return str(item["ctx"]["error"])
    return f"{item['msg']}, not {item['input']!r}" if isinstance(item["input"], str) else str(item["msg"])


def read_yaml(path: Path, *, trusted: bool = False) -> YamlFile:
    """The C parser is ten times as fast, but deep nesting crashes it, so it reads only the product's own files."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader) if trusted else yaml.SafeLoader
    try:
        content = path.read_bytes()
        root = yaml.compose(content.decode(*codec_for(content)), Loader=loader)
    except OSError as error:
        raise YamlFileError(f"{path}: {error.strerror}") from error
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise YamlFileError(f"{path}, line {line}: not valid YAML: {error.problem}") from error
    except (yaml.YAMLError, UnicodeDecodeError, RecursionError) as error:
        raise YamlFileError(f"{path}: not a YAML text file") from error
    if not isinstance(root, yaml.MappingNode):
        raise YamlFileError(f"{path}, line 1: the file should hold keys and their values")
    lines: dict[Place, int] = {(): 1}
    return YamlFile(path, _plain_data(root, (), lines, path), lines)


def _plain_data(node: yaml.Node, place: Place, lines: dict[Place, int], path: Path) -> Any:
    if len(place) > MOST_DEPTH or len(lines) > MOST_VALUES:
        raise YamlFileError(f"{path}, line {node.start_mark.line + 1}: nested too deeply, or too large")
    if isinstance(node, yaml.SequenceNode):
        lines.update({(*place, index): item.start_mark.line + 1 for index, item in enumerate(node.value)})
        return [_plain_data(item, (*place, index), lines, path) for index, item in enumerate(node.value)]
    if not isinstance(node, yaml.MappingNode):
        return None if node.tag.endswith(":null") else node.value
    mapping: dict[str, Any] = {}
    for key_node, value_node in node.value:
        key, line = str(key_node.value), key_node.start_mark.line + 1
        if key in mapping:
            raise YamlFileError(f"{path}, line {line}: {key} is given twice")
        lines[(*place, key)] = line
        mapping[key] = _plain_data(value_node, (*place, key), lines, path)
    return mapping
