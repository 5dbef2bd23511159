"""CREAM's common performance conditions (CPCs) and control modes (Hollnagel 1998), in our own words."""

from typing import NamedTuple


class Level(NamedTuple):
    effect: int  # +1 reduces reliability, −1 improves it.
    label: str


class Cpc(NamedTuple):
    name: str
    prompt: str
    levels: dict[str, Level]


class Mode(NamedTuple):
    highest_index: int
    lower: float
    upper: float
    meaning: str


# Table 1 of Boroun et al. 2021 swaps two effects, so that high experience "reduces" and a deficient crew "improves".
# fmt: off
CPCS = {
    "C1": Cpc("Organization", "How well are roles, support and safety management organized for this task?", {
        "deficient":               Level(+1, "Deficient"),
        "inefficient":             Level(+1, "Inefficient"),
        "efficient":               Level(0,  "Efficient"),
        "very-efficient":          Level(-1, "Very efficient"),
    }),
    "C2": Cpc("Working conditions", "How well do light, noise, heat and space suit this task?", {
        "incompatible":            Level(+1, "They hinder the work"),
        "compatible":              Level(0,  "They suit the work"),
        "advantageous":            Level(-1, "They help the work"),
    }),
    "C3": Cpc("Controls, displays and support", "How good are the controls, displays and aids for this task?", {
        "inappropriate":           Level(+1, "Unsuitable"),
        "tolerable":               Level(0,  "Tolerable"),
        "adequate":                Level(0,  "Adequate"),
        "supportive":              Level(-1, "A real help"),
    }),
    "C4": Cpc("Procedures and plans", "How good are the procedures and plans for this task?", {
        "inappropriate":           Level(+1, "Unsuitable"),
        "acceptable":              Level(0,  "Acceptable"),
        "appropriate":             Level(-1, "Well suited"),
    }),
    "C5": Cpc("Things to do at once", "How much must a person attend to at the same time?", {
        "over-capacity":           Level(+1, "More than they can handle"),
        "at-capacity":             Level(0,  "Just what they can handle"),
        "under-capacity":          Level(0,  "Less than they can handle"),
    }),
    "C6": Cpc("Available time", "Is there enough time for this task?", {
        "continuously-inadequate": Level(+1, "Always too little"),
        "temporarily-inadequate":  Level(0,  "Sometimes too little"),
        "adequate":                Level(-1, "Enough"),
    }),
    "C7": Cpc("Time of day", "When is this task usually done?", {
        "night":                   Level(+1, "At night"),
        "day":                     Level(0,  "By day"),
        "evening":                 Level(+1, "In the evening"),
    }),
    "C8": Cpc("Training and experience", "How well are people prepared for this task?", {
        "inadequate":              Level(+1, "Not trained enough"),
        "limited-experience":      Level(0,  "Trained, with little experience"),
        "high-experience":         Level(-1, "Trained and experienced"),
    }),
    "C9": Cpc("Teamwork", "How well does the crew work together on this task?", {
        "deficient":               Level(+1, "Deficient"),
        "inefficient":             Level(0,  "Inefficient"),
        "efficient":               Level(0,  "Efficient"),
        "very-efficient":          Level(-1, "Very efficient"),
    }),
}

# Bands of the context influence index, best first, with each mode's HEP interval.
MODES = {
    "strategic":     Mode(-4, 0.000005, 0.01, "people have room to look ahead"),
    "tactical":      Mode(1,  0.001,    0.1,  "people follow known rules and plans"),
    "opportunistic": Mode(5,  0.01,     0.5,  "people react to whatever stands out"),
    "scrambled":     Mode(9,  0.1,      1,    "people act almost at random"),
}
# fmt: on


def mode_of(index: int) -> str:
    return next(name for name, mode in MODES.items() if index <= mode.highest_index)
