"""An audit's verdict in plain words, and as JSON."""

from typing import Any

from tml.audit.combinations import Audit
from tml.audit.finite import PROPERTIES
from tml.text import counted, printable

_MOST_FAILURES = 5


def audit_json(audit: Audit) -> dict[str, Any]:
    verdict = audit.verdict
    against = verdict.counterexamples.items()
    counterexamples = {name: [case.to_python() for case in cases] for name, cases in against}
    failed = [{"inputs": case.to_python(), "error": error} for case, error in audit.failures]
    answers = {name: getattr(verdict, name) for name in PROPERTIES}
    return answers | {"counterexamples": counterexamples} | ({"failed": failed} if failed else {})


def audit_text(audit: Audit, view: str, query: str) -> str:
    """`view` names the view, as in "the result"."""
    query = printable(query.strip())
    paragraphs = [
        [_headline(audit, view, query)],
        _properties(audit),
        caveats(audit),
        [f"This verdict is only for the {counted(audit.total, 'combination')} of inputs tried."],
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _headline(audit: Audit, view: str, query: str) -> str:
    verdict = audit.verdict
    if verdict.disclosed:
        return f"From {view}, a reader can always tell whether {query}."
    if verdict.obfuscated:
        return f"From {view}, a reader can never tell whether {query}."
    if verdict.positively_obfuscated:
        return (
            f"From {view}, a reader can never be sure that {query}, but can at times rule it out."
        )
    if verdict.negatively_obfuscated:
        return (
            f"From {view}, a reader can at times be sure that {query}, but can never rule it out."
        )
    return f"From {view}, a reader can at times tell whether {query}, and at times not."


def _properties(audit: Audit) -> list[str]:
    reasons = {
        "disclosed": "the query holds with {}, and not with {}; they look alike",
        "positively_obfuscated": "with {}, the view shows that the query holds",
        "negatively_obfuscated": "with {}, the view shows that the query does not hold",
        "obfuscated": "with {}, the view answers the query",
    }
    lines = []
    for name in PROPERTIES:
        cases = audit.verdict.counterexamples.get(name)
        answer = "no: " + reasons[name].format(*cases) if cases else "yes"
        lines.append(f"  {name.replace('_', ' '):<22} {printable(answer)}")
    return lines


def caveats(audit: Audit) -> list[str]:
    """What a user must know before relying on the verdict."""
    lines = []
    if audit.failures:
        failed = len(audit.failures)
        lines.append(f"{failed:,} of the runs failed, and a reader is taken to see only that:")
        shown = audit.failures[:_MOST_FAILURES]
        lines += [printable(f"  {case}: {error}") for case, error in shown]
        lines += [f"  and {failed - len(shown):,} more"] * (failed > len(shown))
    if unjudged := audit.total - sum(audit.answers.values()):
        lines.append(f"The query has no answer in {unjudged:,} of them, which the verdict omits.")
    for holds, how in (True, "none"), (False, "all"):
        if not audit.answers[holds]:
            lines.append(f"The query holds in {how} of the runs, so the verdict says little.")
    return lines
