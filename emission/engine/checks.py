"""A value that we compute, beside the one that it should equal."""

from dataclasses import dataclass
from typing import Any, Literal

from emission.engine.messages import Message

Evidence = Literal["published", "independent"]
Status = Literal["ok", "known_difference", "failed"]


@dataclass(frozen=True)
class Check:
    """One row of the verification.

    A known difference from a source has a ``reason``, and ``known_deviation`` says how large it is. It is held to
    that size within ``tolerance``, so that it cannot hide a new fault. A row that sums up many ``cells`` shows the
    worst of them.
    """

    label: Message | str
    source: str  # author, year and place, as one would cite it
    expected: float
    computed: float
    tolerance: float
    unit: str = "dB"
    evidence: Evidence = "published"
    cells: int = 1
    reason: Message | None = None
    known_deviation: float = 0.0

    @property
    def deviation(self) -> float:
        return float(self.computed - self.expected)

    @property
    def status(self) -> Status:
        # Written so that NaN fails. The slack is that of binary fractions: 0.3 − 0.2 must pass as 0.1.
        if not abs(self.deviation - self.known_deviation) <= self.tolerance + 1e-9:
            return "failed"
        return "known_difference" if self.reason else "ok"

    def as_dict(self, language: str = "en") -> dict[str, Any]:
        return {
            "label": self.label if isinstance(self.label, str) else self.label.text(language),
            "source": self.source,
            "evidence": self.evidence,
            "cells": int(self.cells),
            "expected": float(self.expected),
            "computed": float(self.computed),
            "deviation": self.deviation,
            "known_deviation": float(self.known_deviation),
            "tolerance": float(self.tolerance),
            "unit": self.unit,
            "status": self.status,
            "reason": self.reason and self.reason.text(language),
        }
