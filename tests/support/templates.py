"""Finds the places where source code makes a message in a way that cannot be translated."""

import ast
import re
import string

TEMPLATE_COUNTS = {"Message": 1, "PluralMessage": 2}
PROBLEMS = {"Problem", "warning"}
ERRORS = {"UsageError", "LimitError"}
COMMAND_LINE_WORDS = re.compile(r"(?<![\w-])--[a-z]|`ftree [a-z]")


def slots_of(template):
    fields = (field for _, field, _, _ in string.Formatter().parse(template) if field is not None)
    return set(fields)


def holds_words(node):
    """Whether an expression is a string, or is made of strings, with words in it."""
    if isinstance(node, ast.Constant):
        return isinstance(node.value, str) and bool(re.search("[A-Za-z]{2}", node.value))
    if isinstance(node, ast.JoinedStr):
        return any(map(holds_words, node.values))
    if isinstance(node, ast.IfExp):
        return holds_words(node.body) or holds_words(node.orelse)
    if isinstance(node, ast.BinOp):
        return holds_words(node.left) or holds_words(node.right)
    return False


def template_errors(call, count, may_name_flags):
    templates = call.args[:count]
    if len(templates) < count or not all(isinstance(item, ast.Constant) for item in templates):
        yield "a template must be a string literal"
        return
    given = {keyword.arg for keyword in call.keywords}
    for template in (item.value for item in templates):
        used = slots_of(template) - ({"count"} if count == 2 else set())
        if used != given and None not in given:
            yield f"the slots are {sorted(used)}, but the values are {sorted(given)}"
        if COMMAND_LINE_WORDS.search(template) and not may_name_flags:
            yield "an option or a command must be a slot: use Option or Command"
    for keyword in call.keywords:
        # A literal without a space is a word of a file format, which is never translated.
        is_keyword = isinstance(keyword.value, ast.Constant) and " " not in str(keyword.value.value)
        if holds_words(keyword.value) and not is_keyword:
            yield f"the value of {keyword.arg} holds words that would not be translated"


def call_errors(call, may_name_flags):
    name = getattr(call.func, "id", None)
    if name in TEMPLATE_COUNTS:
        yield from template_errors(call, TEMPLATE_COUNTS[name], may_name_flags)
    if name in PROBLEMS | ERRORS and call.args and holds_words(call.args[0]):
        yield f"{name} must be given a Message"
    keywords = {keyword.arg: keyword.value for keyword in call.keywords}
    if name in PROBLEMS and "code" not in keywords:
        yield "a problem needs a code"
    code = keywords.get("code") if name in PROBLEMS else None
    if isinstance(code, ast.Constant) and not re.fullmatch("[a-z0-9]+(-[a-z0-9]+)+", code.value):
        yield "a code is two or more lower-case words with hyphens between them"


def message_errors(source, may_name_flags=False):
    """Yield the line and the cause of each error in the source code."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            for cause in call_errors(node, may_name_flags):
                yield node.lineno, cause
