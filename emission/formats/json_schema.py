"""JSON Schema for inputs, from their description, and for results, from worked examples."""

import math
from collections.abc import Sequence
from typing import Any

from emission.engine.fields import (
    REQUIRED,
    Choice,
    Field,
    Flag,
    Number,
    Record,
    Reference,
    Rows,
    Spectrum,
    Text,
    Version,
)

Schema = dict[str, Any]

MESSAGE: Schema = {
    "type": "object",
    "properties": {
        "code": {"type": "string"},
        "field": {"type": "string"},
        "message": {"type": "string"},
        "values": {"type": "object"},
    },
    "required": ["code", "field", "message", "values"],
}
_MESSAGE_LISTS = ("warnings", "estimates")


def input_schema(field: Field) -> Schema:
    schema = _shape(field)
    if description := " ".join(filter(None, (schema.get("description"), field.note))):
        schema["description"] = description
    if field.default is not REQUIRED and "type" in schema:
        schema["type"] = [schema["type"], "null"]
        if "enum" in schema:
            schema["enum"] = [*schema["enum"], None]
        if isinstance(field.default, bool | int | float | str):
            schema["default"] = field.default
    return schema


def _shape(field: Field) -> Schema:
    match field:
        case Number():
            schema: Schema = {"type": "integer" if field.whole else "number", "minimum": field.minimum}
            schema |= {"maximum": field.maximum} if math.isfinite(field.maximum) else {}
            return schema | ({"description": f"In {field.unit}."} if field.unit else {})
        case Version():
            return {"type": "integer", "minimum": 1, "maximum": field.latest}
        case Flag():
            return {"type": "boolean"}
        case Text():
            return {"type": "string", "maxLength": field.max_length}
        case Choice():
            return {"type": "string", "enum": list(field.options)}
        case Reference():
            description = f"The id or name of a catalogue entry of the kind {field.kind.id}."
            return {"type": "string", "description": description, "examples": list(field.kind.builtin)[:3]}
        case Spectrum():
            size, description = len(field.axis), f"By {field.axis.key}: {', '.join(map(str, field.axis.bands))}."
            items = input_schema(field.value)
            return {"type": "array", "items": items, "minItems": size, "maxItems": size, "description": description}
        case Rows():
            items = input_schema(field.item)
            return {"type": "array", "items": items, "minItems": field.minimum, "maxItems": field.maximum}
        case Record():
            return {
                "type": "object",
                "properties": {key: input_schema(child) for key, child in field.fields.items()},
                "required": [key for key, child in field.fields.items() if child.default is REQUIRED],
                "additionalProperties": False,
            }
    return {}


def result_schema(examples: Sequence[Any]) -> Schema:
    """The shape that these plain results have. Whatever may be absent from a result is null there."""
    values = [value for value in examples if value is not None]
    if not values:
        return {}
    if all(isinstance(value, dict) for value in values):
        if values[0].keys() == MESSAGE["properties"].keys():
            return {**MESSAGE, "type": ["object", "null"]}
        keys = dict.fromkeys(key for value in values for key in value)
        properties = {
            key: {"type": "array", "items": MESSAGE}
            if key in _MESSAGE_LISTS
            else result_schema([value.get(key) for value in values])
            for key in keys
        }
        return {"type": ["object", "null"], "properties": properties}
    if all(isinstance(value, list) for value in values):
        return {"type": ["array", "null"], "items": result_schema([item for value in values for item in value])}
    names = {bool: "boolean", int: "number", float: "number", str: "string", list: "array", dict: "object"}
    return {"type": [*sorted({names[type(value)] for value in values}), "null"]}
