"""Which pair of features is said in which way. The cases go through all pairs, in a shuffled order, again and again."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, count

from .features import FEATURES, Dice, empty_box
from .ways import WAYS, Pair

# What the manual says that the program does not take together.
REFUSED = {
    "fdtd": "pml loss pole tensor conductor sheet source monitor wave_option wave staggered",
    "staggered": "wave wave_option",
    "nonconservative": "sharp_front",
    "far_field": "sharp magnetic tensor loss pole nonlinear conductor square_wave pmc periodic"
    " oblique wall_or_conductor chi3_or_law",
    "beam_source": "sharp tensor loss pole conductor gradient smooth_front grating k scalar_or_tensor",
    "free_law": "kerr chi2 tensor",
    "k": "nonlinear fdtd chi3_or_law mode_source port",
    "averages": "bloch",
    # It needs a linear medium that repeats in time and rests on its planes, and no k along the light.
    # A modulated slab in a tilted crystal is allowed, but too slow for a test.
    "scattering": "nonlinear chi3_or_law bloch sheet jump switched_film flash flash_of_loss fast_modulation square_wave"
    " sharp_front smooth_front grating mirror tilted",
}

# What a scheme is known not to get right; an exact way holds even so.
BEYOND_THE_SCHEME = {
    # Light that begins across a conductor or a sheet jumps there. The staggered scheme rings, as its steps allow.
    "cuts_light": "both_schemes e_and_h_exchanged_when_staggered wall_or_conductor_when_staggered shorter_step",
    # The field of the charge that it leaves is as strong as the grid makes it.
    "point_source": "both_schemes e_and_h_exchanged_when_staggered",
    # Each scheme spreads a source in its own way, and it is still on when a 2D run ends.
    "wave_source": "both_schemes",
    "beam_source": "both_schemes",
    # The staggered scheme's open wall is a PML, whose thickness depends on whether the medium changes.
    "open": "set_medium",
    # Under loss it is matched over the whole length of the grid, which differs.
    "one_way_pulse": "wall_or_conductor_when_staggered",
    # Without damping to balance, the work of a flash is summed over the steps, to 2%.
    "budget": "source_flash source_or_pulse",
}


@dataclass(frozen=True)
class Case:
    seed: str
    features: tuple[str, ...]
    way: str

    def pair(self) -> Pair:
        dice, way = Dice(self.seed), WAYS[self.way]
        least = least_axes(self.features)
        scene = empty_box(dice.choice([n for n in (1, 1, 1, 1, 2, 2, 3) if least <= n <= self.most_axes()]), dice)
        for name in self.features:
            FEATURES[name].add(scene, dice)
        return way.say(scene, dice)

    def most_axes(self) -> int:
        return min(WAYS[self.way].most_axes, *(FEATURES[name].most_axes for name in self.features))

    def is_sound(self) -> bool:
        way = WAYS[self.way]
        traits = {self.way}.union(*(FEATURES[name].traits for name in self.features))
        clashes = [*REFUSED.items(), *([] if way.exact else BEYOND_THE_SCHEME.items())]
        return (
            not any(trait in traits and traits & set(others.split()) for trait, others in clashes)
            and not traits & way.unless
            and least_axes(self.features) <= self.most_axes()
        )


def least_axes(features: tuple[str, ...]) -> int:
    return max(FEATURES[name].least_axes for name in features)


def cases(seed: int) -> Iterator[Case]:
    """Each pair is said in the way that has been used least, of those that it allows."""
    dice, pairs, uses = Dice(seed), list(combinations(FEATURES, 2)), Counter[str]()
    for lap in count():
        dice.shuffle(pairs)
        for pair in pairs:
            choices = []
            for name, way in WAYS.items():
                extra = [dice.choice(way.needs)] if way.needs and not set(way.needs) & set(pair) else []
                choices.append(Case(f"{seed}.{lap}.{pair[0]}.{pair[1]}", (*pair, *extra), name))
            if sound := [case for case in choices if case.is_sound()]:
                chosen = min(sound, key=lambda case: uses[case.way] + 3 * dice.random())
                uses[chosen.way] += 1
                yield chosen
