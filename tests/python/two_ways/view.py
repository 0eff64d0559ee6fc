"""The axes, fields and units in which a script sees a scene. Maxwell's equations are the same in all views."""

import math
import re
from dataclasses import dataclass

C0 = 299792458.0
Z0 = 376.730313412


@dataclass(frozen=True)
class View:
    order: str = "xyz"  # The script's names for the scene's x, y and z.
    mirrored: str = ""  # The scene's axes that point the other way.
    dual: bool = False  # E' = H and H' = -E; J' = M and M' = -J.
    si: bool = False
    length: float = 1.0
    field: float = 1.0

    @property
    def time(self) -> float:
        return self.length / C0 if self.si else 1.0

    @property
    def impedance(self) -> float:
        return Z0 if self.si else 1.0

    def energy(self, dimensions: int) -> float:
        return self.field**2 / self.impedance * self.time * self.length ** (dimensions - 1)

    def axis(self, axis: str) -> str:
        return self.order["xyz".index(axis)]

    def sign(self, axis: str) -> int:
        return -1 if axis in self.mirrored else 1

    def component(self, name: str) -> tuple[str, float]:
        """The script's name for a component such as "Hz" or "Jx", and its value there for 1 in the scene."""
        kind, axis = name
        factor = self.sign(axis) * self.field
        if kind in "HM":
            # These are axial vectors.
            factor *= (1 if self.order in "xyzxy" else -1) * math.prod(map(self.sign, "xyz"))
        if self.dual:
            kind, factor = {"E": ("H", -factor), "H": ("E", factor), "J": ("M", -factor), "M": ("J", factor)}[kind]
        unit = {"E": 1, "H": self.impedance, "J": self.impedance * self.length, "M": self.length}[kind]
        return kind + self.axis(axis), factor / unit

    def place(self, axis: str, where: float | tuple[float, float]) -> float | list[float]:
        """A coordinate, or a range."""
        scale = self.sign(axis) * self.length
        return sorted(scale * end for end in where) if isinstance(where, tuple) else scale * where

    def vector(self, parts: list[float]) -> list[float]:
        return [self.sign("xyz"[i]) * parts[i] for i in map(self.order.index, "xyz")]

    def tensor(self, rows: list[list[float]]) -> list[list[float]]:
        columns = zip(*map(self.vector, rows), strict=True)
        return [self.vector(list(column)) for column in columns]

    def wall(self, kind: str) -> str:
        return {"pec": "pmc", "pmc": "pec"}.get(kind, kind) if self.dual else kind

    def formula(self, text: str) -> str:
        def coordinate(found: re.Match[str]) -> str:
            old = found[0]
            new, scale = ("t", self.time) if old == "t" else (self.axis(old), self.sign(old) * self.length)
            return {1: new, -1: f"(-{new})"}.get(scale, f"({new} / {scale})")

        return re.sub(r"\b[xyzt]\b", coordinate, text)
