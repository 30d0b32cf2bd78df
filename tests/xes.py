"""Writing XES logs."""


def field(key, value, kind="string"):
    return f'<{kind} key="{key}" value="{value}"/>'


def event(name, time=None, transition=None, more=""):
    parts = [
        name and field("concept:name", name),
        time and field("time:timestamp", f"2024-03-01T{time}", "date"),
        transition and field("lifecycle:transition", transition),
    ]
    return f"<event>{''.join(filter(None, parts))}{more}</event>\n"


def trace(name, *content):
    named = "" if name is None else field("concept:name", name)
    return f"<trace>{''.join(content)}{named}</trace>"


def log(*content, encoding=None, prolog="<!-- made up -->\n"):
    declared = "" if encoding is None else f' encoding="{encoding}"'
    root = f'<log xmlns="http://www.xes-standard.org/">{"".join(content)}</log>'
    return f'<?xml version="1.0"{declared}?>\n{prolog}{root}'
