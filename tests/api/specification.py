"""Holds replies to openapi.yaml, more strictly than a client should: a field that it lacks is a failure."""
import functools
import re
from pathlib import Path

import jsonschema
import yaml

ROOT = Path(__file__).resolve().parents[2]
SPEC = yaml.load((ROOT / "openapi.yaml").read_text(), yaml.CSafeLoader)


def resolve(node):
    while "$ref" in node:
        node = functools.reduce(dict.get, node["$ref"].split("/")[1:], SPEC)
    return node


def closed(node):
    if isinstance(node, list):
        return [closed(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {key: closed(value) for key, value in resolve(node).items()}
    return {"additionalProperties": False, **node} if "properties" in node else node


def validate(value, schema):
    jsonschema.Draft202012Validator(closed(schema)).validate(value)


def check(method, path, reply):
    operations = [item.get(method.lower()) for pattern, item in SPEC["paths"].items()
                  if re.fullmatch(re.escape(pattern).replace(r"\{id\}", "[^/]+"), path.split("?")[0])]
    assert reply.headers["X-Request-Id"]
    if method in ("HEAD", "OPTIONS"):
        return
    responses = operations[0]["responses"] if any(operations) else {}
    assert str(reply.status_code) in responses or reply.status_code >= 400
    described = resolve(responses.get(str(reply.status_code), {"$ref": "#/components/responses/Problem"}))
    assert all(name in reply.headers for name in described.get("headers", {}))
    if "content" not in described:
        assert not reply.content
        return
    kind = reply.headers["Content-Type"].split(";")[0]
    schema = described["content"][kind]["schema"]
    if kind.endswith("json"):
        validate(reply.json(), schema)
    if kind == "application/problem+json":
        assert reply.json()["status"] == reply.status_code
