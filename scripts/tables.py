"""A table for the manual, and apart from it the targets that its figures miss."""


class Table:
    def __init__(self, *headings: str) -> None:
        self._lines: list[str] = []
        self.misses: list[str] = []
        self.add(*headings)
        self._lines.append("|---" * len(headings) + "|")

    def add(self, *cells: str) -> None:
        self._lines.append(f"| {' | '.join(cells)} |")

    def hold(
        self,
        label: str,
        figure: float,
        unit: str,
        at_least: float | None = None,
        at_most: float | None = None,
    ) -> None:
        if at_least is not None and figure < at_least:
            self.misses.append(f"{label}: {figure:.4g} {unit}, should be at least {at_least:g}")
        if at_most is not None and figure > at_most:
            self.misses.append(f"{label}: {figure:.4g} {unit}, should be at most {at_most:g}")

    def __str__(self) -> str:
        return "\n".join(self._lines)
