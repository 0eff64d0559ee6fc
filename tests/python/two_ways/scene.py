"""A simulation as plain data, in normalized units, with fields of about 1.

A formula is Rhai text in x, y, z and t. It may also name the scene's shapes, `shape0` and so on,
and `switched`, which is true after the scene's `switch`.
"""

from dataclasses import dataclass, field

from .view import View

SIZE = 4.0


@dataclass
class Response:
    """The electric or the magnetic half of a medium."""

    factors: list[str] = field(default_factory=list)  # Their product is eps or mu,
    tensor: list[list[float]] | None = None  # times this.
    sigma: str | None = None
    chi2: str | None = None
    chi3: str | None = None
    law: str | None = None  # D/eps or B/mu, as a formula in the field's size u.
    sheets: list[dict] = field(default_factory=list)  # Each has `at`, and `sigma` or `chi`.


@dataclass
class Shape:
    inequality: str
    call: str  # The same, from the library of shapes.


@dataclass
class Item:
    """A call that takes a map of options: a pole, a pulse, a source or a monitor.

    A position is a dict by axis, and a direction a list of three numbers.
    """

    call: str
    options: dict
    time: float = 0.0  # When it is added.


@dataclass
class Scene:
    cells: list[int]
    ranges: list[tuple[float, float]]
    walls: list[list[str]]
    end: float
    electric: Response = field(default_factory=Response)
    magnetic: Response = field(default_factory=Response)
    poles: list[Item] = field(default_factory=list)
    conductors: list[str] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    switch: float | None = None
    light: list[Item] = field(default_factory=list)
    monitors: list[Item] = field(default_factory=list)
    experiments: list[Item] = field(default_factory=list)  # Methods of the solver that give r, t, R and T.
    scheme: dict[str, str | float] = field(default_factory=dict)
    pml: float | None = None
    k: dict[str, float] = field(default_factory=dict)  # A part counts only along a periodic or a missing axis.
    pauses: list[float] = field(default_factory=list)  # Where one run_until ends and the next begins.

    # How the script says it.
    view: View = field(default_factory=View)
    library_shapes: bool = False
    set_medium: bool = False
    restart: float | None = None  # The pause at which a new solver takes over from a checkpoint.
    refinement: int = 1  # The run has this many times the cells, and its fields are brought back to `cells`.

    @property
    def axes(self) -> str:
        return "xyz"[: len(self.cells)]

    @property
    def spacing(self) -> float:
        return min((high - low) / cells for (low, high), cells in zip(self.ranges, self.cells, strict=True))

    @property
    def wave_vector(self) -> dict[str, float]:
        closed = [axis for axis, kinds in zip(self.axes, self.walls, strict=True) if "periodic" not in kinds]
        return {axis: part for axis, part in self.k.items() if axis not in closed}

    def named(self, inequality: str, call: str) -> str:
        """Keeps a shape, and gives its name for formulas."""
        self.shapes.append(Shape(inequality, call))
        return f"shape{len(self.shapes) - 1}"
