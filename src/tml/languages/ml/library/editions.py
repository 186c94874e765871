"""The editions of the library. A released one never changes, as saved slices are run under it."""

from __future__ import annotations

import os
from typing import NamedTuple


class Edition(NamedTuple):
    """It has only the scalar types and primitives that it names, whatever else the core gains."""

    folders: tuple[str, ...] = ()  # a declaration in a later one replaces that in an earlier one
    scalars: tuple[str, ...] = ()  # an overloaded name defaults to the first that suits it
    primitives: tuple[str, ...] = ()

    def extended(self, folder: str, scalars: str = "", primitives: str = "") -> Edition:
        """This edition with a folder laid over it, and with more names, separated by spaces."""
        return Edition(
            (*self.folders, os.path.join(os.path.dirname(__file__), folder)),
            (*self.scalars, *scalars.split()),
            (*self.primitives, *primitives.split()),
        )


_PRIMITIVES_1 = """
    = <> Prim.compare + - * ~ abs < <= > >= not exnName div mod Int.quot Int.rem Int.sign
    IntInf.pow IntInf.log2 IntInf.andb IntInf.orb IntInf.xorb IntInf.notb IntInf.<< IntInf.~>> /
    real floor ceil trunc round Real.realFloor Real.realCeil Real.realTrunc Real.realRound
    roundTo Real.realMod Real.rem Real.sign Real.signBit Real.copySign Real.nextAfter Real.isNan
    Real.isFinite Prim.mantissa Prim.exponent Prim.scale Math.sqrt Math.exp Math.sin Math.cos
    Math.tan Math.asin Math.acos Math.atan Math.cosh Math.tanh Math.sinh Math.ln Math.log10
    Math.atan2 Math.pow ^ size str ord chr explode implode concat substring String.sub
    Prim.concatWith Prim.isPrefix Prim.isSuffix Prim.isSubstring Prim.padLeft Prim.padRight
    Char.toLower Char.toUpper Char.isAscii Char.isAlpha Char.isAlphaNum Char.isDigit
    Char.isLower Char.isUpper Char.isPrint Char.isCntrl Char.isGraph Char.isPunct
    Char.isHexDigit Char.isSpace Int.toString Real.toString Prim.inRadix Prim.fixed
    Prim.scientific Prim.general Prim.exact Prim.readInt Prim.readReal String.toString
    String.toCString Char.toString Char.toCString Prim.readString Prim.readCString
"""
FIRST = Edition().extended("edition1", "int real bool string char", _PRIMITIVES_1)

_PRIMITIVES_2 = """
    Decimal./ Decimal.fromInt Decimal.fromReal Decimal.toReal Decimal.toString Decimal.roundTo
    Decimal.roundHalfUp Decimal.floor Decimal.ceil Decimal.trunc Decimal.round Prim.roundHalfUp
    Prim.decimal Prim.readDecimal date Prim.readDate Date.toString Prim.formatDate Date.year
    Date.month Date.day Date.weekday Date.addDays Date.addMonths Date.daysBetween Date.make
    datetime Prim.readDateTime DateTime.toString Prim.formatDateTime DateTime.year DateTime.month
    DateTime.day DateTime.weekday DateTime.addDays DateTime.addMonths DateTime.daysBetween
    DateTime.toDate DateTime.fromDate DateTime.hour DateTime.minute DateTime.second
    DateTime.addSeconds DateTime.secondsBetween Prim.like Prim.indexOf
    Prim.table Prim.find Prim.store Prim.append Prim.entries
"""
SECOND = FIRST.extended("edition2", "decimal date datetime", _PRIMITIVES_2)

EDITIONS = {1: FIRST, 2: SECOND}  # programs get the highest
