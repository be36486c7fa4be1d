"""Messages as JSON, with their snake_case names and with every field written out."""

from collections.abc import Sequence
from typing import Any

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message


def to_dict(message: Message, first: Sequence[str] = (), defaults: bool = True) -> dict[str, Any]:
    """A map has no order of its own: its keys are sorted, after those in `first`."""
    tree = MessageToDict(message, preserving_proto_field_name=True, always_print_fields_with_no_presence=defaults)
    ordered: dict[str, Any] = _ordered(tree, message.DESCRIPTOR, {name: place for place, name in enumerate(first)})
    return ordered


def _ordered(tree: Any, descriptor: Any, places: dict[str, int]) -> Any:
    if descriptor is None:
        return tree
    if isinstance(tree, list):
        return [_ordered(item, descriptor, places) for item in tree]
    if descriptor.GetOptions().map_entry:
        keys = sorted(tree, key=lambda key: (places.get(key, len(places)), key))
        return {key: _ordered(tree[key], descriptor.fields_by_name["value"].message_type, places) for key in keys}
    return {f.name: _ordered(tree[f.name], f.message_type, places) for f in descriptor.fields if f.name in tree}
