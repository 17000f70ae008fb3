from typing_extensions import disjoint_base

@disjoint_base
class Shift:
    def serve(self) -> None: ...

@disjoint_base
class Bell:
    def ring(self) -> None: ...
    def listen(self, rings: int, seconds: float) -> None: ...
