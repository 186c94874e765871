"""Equal-except-at: two annotated values differ only inside parts that both mark with a label."""

from spec.annotated import Annotated, AnnotatedEnvironment, Marked
from spec.paths import Path
from spec.views import Paths


def equal_except_at(label: Path, left: Annotated[Paths], right: Annotated[Paths]) -> bool:
    match left, right:
        case Marked(_, _, ours), Marked(_, _, theirs) if label in ours & theirs:
            return True

        # Constants, records, constructors, rolls and closures alike.
        case Marked(shape, lefts, ours), Marked(other, rights, theirs):
            return (shape, ours) == (other, theirs) and all(
                equal_except_at(label, *pair) for pair in zip(lefts, rights, strict=True)
            )

    return left == right


def environments_equal_except_at(
    label: Path, left: AnnotatedEnvironment[Paths], right: AnnotatedEnvironment[Paths]
) -> bool:
    return left.keys() == right.keys() and all(
        equal_except_at(label, left[variable], right[variable]) for variable in left
    )
