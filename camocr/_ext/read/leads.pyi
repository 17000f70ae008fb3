from typing_extensions import disjoint_base

from camocr._ext.read.recognition import Networks, Reading

@disjoint_base
class Leads:
    def __len__(self) -> int: ...
    def conclude(self, networks: Networks, stretches: list[Reading]) -> None: ...
