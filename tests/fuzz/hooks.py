"""Steers generated requests at objects that exist. Left alone, nearly all would end at a 404 or a missing field."""

import json
import os
import random
import re

import schemathesis

WORLD = json.loads(os.environ["WORLD"])
KEPT = WORLD["kept"]
BODIES = [step["body"] for step in WORLD["calls"] if "body" in step]
# A fresh value makes a new object, where the sample's would be a duplicate.
OWN_KEYS = {"code", "external_id", "transaction_id"}


def kept(owner, name):
    """The sandbox's value for a parameter. A bare `code` or `id` is that of its owner."""
    owner = "tax" if owner == "taxes" else re.sub("s$", "", re.sub("ies$", "y", owner))
    names = {"lago_id": f"{owner}_id", "code": f"{owner}_code", "external_id": f"external_{owner}_id"}
    return KEPT.get(names.get(name, name))


def blend(sample, generated, chance):
    """A valid sample with a few of the generated values in it."""
    if isinstance(sample, dict) and isinstance(generated, dict):
        blended = dict(sample)
        for key, value in generated.items():
            if key in sample:
                blended[key] = blend(sample[key], value, chance)
            elif chance.random() < 0.3:
                blended[key] = value
        return blended
    if isinstance(sample, list) and isinstance(generated, list) and generated:
        return [blend(sample[0], generated[0], chance), *sample[1:]]
    return generated if chance.random() < 0.2 else sample


def renamed(body, chance):
    def rename(root):
        keys = root.keys() & OWN_KEYS - ({"code"} if "external_subscription_id" in root else set())
        return root | {key: f"new-{chance.getrandbits(32)}" for key in sorted(keys)}

    return {name: rename(root) if isinstance(root, dict) else root for name, root in body.items()}


def without_webhook_urls(value):
    if isinstance(value, dict):
        return {key: without_webhook_urls(inner) for key, inner in value.items() if "webhook_url" not in key}
    return [without_webhook_urls(item) for item in value] if isinstance(value, list) else value


@schemathesis.hook
def before_call(_context, case, _kwargs):
    # Seeded by the case, so that the run's seed decides everything.
    body = case.body if isinstance(case.body, dict) else None
    chance = random.Random(repr((case.operation.label, case.path_parameters, case.query, body)))
    # Deletions keep their made-up paths, or the other operations would have nothing left to find.
    if case.method != "DELETE" and chance.random() < 0.8:
        for owner, name in re.findall(r"([\w-]+)/\{(\w+)\}", case.path):
            case.path_parameters[name] = kept(owner, name) or case.path_parameters[name]
        for name in case.query or {}:
            case.query[name] = kept("", name) or case.query[name]
        if isinstance(case.body, dict):
            samples = [body for body in BODIES if body.keys() <= case.body.keys()]
            if samples:
                case.body = blend(renamed(chance.choice(samples), chance), case.body, chance)
    case.body, case.query = without_webhook_urls(case.body), without_webhook_urls(case.query)
