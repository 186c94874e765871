"""The instruction set, and the kinds of tape entry. `instructions.pxd` has the same numbers for C.

An instruction is its code and then its operands, all integers. A source `s` is a slot of the
current frame, or the constant `~s` if negative. Slot 0 holds the running closure. Moves are
their number, and then each one's target and source.
"""

(
    CHILD,  # target, position: a captured variable; leaves no entry
    NODE,  # target, tag, s, s, s
    RETAG,  # target, tag: another function of the same recursive group
    FIELD,  # target, s, label, cached tag, cached position
    ADD,  # target, primitive, count, s, s, outcomes: like PRIMITIVE, with a fast path
    SUBTRACT,
    MULTIPLY,
    RATIO,  # as reals
    DIVIDE,  # rounding down
    MODULO,
    COMPARE,
    RELATE,  # true where comparing the two has one of the outcomes
    TRUTH,  # target, primitive, 1, s, the result where Python counts it as true
    PRIMITIVE,  # target, primitive, count, s...
    ACCESS,  # target, operation, count, s...: on a table or an array
    TEST,  # outcomes, primitive, 2, s, s, else, if hole: compares and branches
    BRANCH,  # s, else, if hole
    CASE,  # s, target of the fields, if hole, (tag, address, a bit for each field used)...
    # The last has the tag 0, and is the default
    GOTO,  # address, moves
    OPEN,  # target: notes how many entries are pending
    CLOSE,  # the slot that OPEN set, target: completes the entries pending since then
    SPREAD,  # the same, the first target, count: for a record's fields in place of the record
    PREPEND,  # s: the result of the frame or loop will be a list of this, and then what it gives
    CALL,  # address or 0, the function's s, the slot where its frame starts, target, moves
    CALL_OUT,  # the same, where it may leave the user's code: the tape notes its extent
    TAIL_CALL,  # the same, in this frame
    RETURN,  # s
    RAISE,  # s
    TRY,  # handler, if hole, slot for the exception, whether the handler can raise
    END_TRY,  # the body of the last TRY has raised nothing
    GUARD,  # s, whether it is a primitive's result: the handler in force depends on it
    STAMP,  # target, kind, count, s...
    ORIGIN,  # notes that the tail call after it leaves the user's code
    ENTRY,  # target, s, kind: an entry that only a detailed tape has
    ENTER,  # kind: the same, pending
    DROP,  # the last pending entry, which was for the case that an operand raises
    SETTLE,  # target: a HOLED entry, if a hole stopped the last instruction
    SEEN,  # s: notes the constructor that a default arm took
    BEGIN,  # target: notes where the tape ends, for the MARK of a fold
    MARK,  # target, s, kind of mark, the slot that BEGIN set, count, s...
) = range(40)

# The operations of ACCESS, in the order of `core.tables.ALL_OPERATIONS`.
NEW_TABLE, FIND, STORE, APPEND, ENTRIES, NEW_ARRAY, ITEM, PUT, PUSH, ITEMS = range(10)
STRICT_TABLE, SIZE, REMOVE, POP, FROM_LIST, FROM_RECORD, TO_RECORD, SAME, IS_CURRENT = range(10, 19)

# The kinds of `terms.Stamp`.
NEW_STAMP, COPY_STAMP, SAME_STAMP = range(3)

# What a comparison found, as bits of the operand `outcomes`.
LESS, EQUAL, GREATER, UNORDERED = 1, 2, 4, 8

# A call in progress: its instruction, the caller's frame, how many entries were pending, and the
# last ORIGIN in it.
CALLED_AT, CALLER_BASE, WERE_PENDING, LEFT_USER_AT, FRAME_WORDS = range(5)

# A handler in force: its TRY, the frame, the sizes of the two stacks, and the step of its guards.
TRIED_AT, TRIED_BASE, TRIED_FRAMES, TRIED_PENDING, GUARDS, HANDLER_WORDS = range(6)

# In place of a pending entry's first word: its step is that of an element from PREPEND.
PREPENDED = -1
# Or this less a call's address: its step is where the tape ended when the call began.
CALLED_OUT = -2

# The kinds of `terms.Mark`.
FOR, OVER, FOLD, ALSO, EACH, DURING = range(6)
BLOCK_BITS = 3  # a mark over an array takes its items in blocks of 8, 64 and so on

# An entry is three integers: place << KIND_BITS | kind, and two steps.
KIND_BITS = 3
KIND_MASK = 7
(
    PASSED,  # the first step was inspected, and the second one's value passed on
    MARKED,  # the second one's value was passed on; its place is a position in the tape's `marks`
    INSPECTED,  # as PASSED, for a guard or a part of a primitive's argument; its place is a tag
    COMPUTED,  # a primitive and its operands
    REBUILT,  # a part of a structured argument, from its children; its place is a tag
    GROUPED,  # two operands, or a group and one more, where there are over two
    MADE,  # a constant, closure or structure: uses no step
    HOLED,  # a hole stopped this term, or an exception from the operand that its place names
) = range(8)

# What `steering` makes of a PASSED entry, by its address.
NO_TEST, USERS_TEST, LIBRARY_TEST = range(3)

# The ways in which `lineage` reaches a step.
VALUE, ELEMENT, HOLDER, EXTENT = range(4)

# How much a step matters to the part of the result that was asked about; 0 if not at all.
STEERED, CALCULATED, COPIED = range(1, 4)
