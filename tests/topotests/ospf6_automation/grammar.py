# SPDX-License-Identifier: GPL-2.0-or-later
"""The forms of a command as `list` prints it, and values for their placeholders."""

import re
from itertools import combinations, product

_TOKEN = re.compile(r"!?\[|[]<>{}|]|[^][\s<>{}|]+")
_CLOSING = {"[": "]", "![": "]", "<": ">", "{": "}"}
_RANGE = re.compile(r"\((-?\d+)-(\d+)\)")
# Stands where a part was left out that only the `no` form may leave out.
_ONLY_WITH_NO = "!"
_MANY_OPTIONS = 10


def forms(command):
    """Each form as a tuple of words. Those of `no a [b]` are `no a` and `no a b`."""
    (found,) = _alternatives(iter(_TOKEN.findall(command)), None)
    return [
        tuple(word for word in form if word != _ONLY_WITH_NO)
        for form in found
        if form[0] == "no" or _ONLY_WITH_NO not in form
    ]


def _alternatives(tokens, closing):
    """The forms of each alternative up to the closing bracket"""
    found = [[()]]
    for token in tokens:
        if token == closing:
            break
        if token == "|":
            found.append([()])
        else:
            found[-1] = _joined([found[-1], _part(token, tokens)])
    return found


def _joined(parts):
    return [sum(choice, ()) for choice in product(*parts)]


def _part(token, tokens):
    if token == "...":
        return [()]
    if token.endswith("..."):
        return [(token[:-3],), (token[:-3],) * 2]
    if token not in _CLOSING:
        return [(token,)]
    alternatives = _alternatives(tokens, _CLOSING[token])
    if token == "{":
        return [form for each in _selections(alternatives) for form in _joined(each)]
    left_out = {"<": [], "[": [()], "![": [(_ONLY_WITH_NO,)]}[token]
    return left_out + [form for each in alternatives for form in each]


def _selections(options):
    """Of `{a|b|c}`: every subset, and all of them backwards

    A path's constraints have too many subsets, so they come singly, in pairs and all.
    """
    count = len(options)
    for size in range(1, count + 1) if count < _MANY_OPTIONS else (1, 2, count):
        yield from combinations(options, size)
    yield options[::-1]


def filled(form, values):
    """The line for a form.

    `values` is keyed by "keyword PLACEHOLDER", "keyword" or "PLACEHOLDER". Under
    "number" it has what picks from a range, and under "name" the value of the rest.
    """
    words = []
    for before, word in zip(("", *form), form):
        if limits := _RANGE.fullmatch(word):
            word = str(values["number"](*map(int, limits.groups())))
        elif word[0].isupper():
            keys = f"{before} {word}", before, word, "name"
            word = next(values[key] for key in keys if key in values)
        words.append(word)
    return " ".join(words)
