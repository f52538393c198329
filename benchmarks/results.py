from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    name: str
    figure: float
    at_most: float
    unit: str
    detail: str = ""

    @classmethod
    def ratio(cls, name: str, ours: float, theirs: float, at_most: float, unit: str = " s") -> "Result":
        return cls(name, ours / theirs, at_most, "×", f"{_short(ours)} / {_short(theirs)}{unit}")

    def __str__(self) -> str:
        outcome = "met" if self.figure <= self.at_most else "**missed**"
        figure, goal = (f"{_short(each)}{self.unit}" for each in (self.figure, self.at_most))
        return f"| {self.name} | {figure} | {self.detail} | {goal}, {outcome} |"


def _short(figure: float) -> str:
    return f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}"
