from collections.abc import Sequence
from os import PathLike

__version__: str

class Call:
    def set_graph(
        self,
        labels: Sequence[str],
        tails: bytes,
        heads: bytes,
        lengths: bytes | None,
        directed: bool,
    ) -> None: ...
    def set_costs(
        self,
        labels: tuple[Sequence[str], Sequence[str]],
        clients: bytes,
        sites: bytes,
        costs: bytes,
    ) -> None: ...
    def add_file(self, name: str, content: str) -> None: ...
    def add_answer(
        self, name: str, budget: int | None, items: list[list[str]], seconds: float
    ) -> None: ...
    def run(self, words: Sequence[str]) -> tuple[tuple[str, str] | None, list[str], bool]: ...

def catalogue() -> str: ...
def main(program: str | PathLike[str], words: Sequence[str]) -> int: ...
